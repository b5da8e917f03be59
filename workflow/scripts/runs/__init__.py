"""The scripts that take a case to its trajectories and their summary."""

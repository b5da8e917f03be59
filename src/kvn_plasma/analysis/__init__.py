"""Numbers from trajectories and systems."""

"""The scripts that record numbers, and compare fresh ones with those records."""

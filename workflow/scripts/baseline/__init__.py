"""The recorded numbers, and their comparison with fresh ones."""

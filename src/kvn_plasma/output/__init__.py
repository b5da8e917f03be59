"""Figures and tables. Changing anything here redraws, and simulates nothing."""

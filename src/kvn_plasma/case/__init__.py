"""Case files: their keys, their formulas and the data files that they name."""

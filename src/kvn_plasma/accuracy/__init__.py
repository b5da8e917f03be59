"""The number that is asked for, its true value, and the error of a run or of a prediction."""

"""Tables as CSV and LaTeX, the summaries that they are made from, and the choice of columns."""

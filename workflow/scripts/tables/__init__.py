"""Tables as CSV and LaTeX, and which numbers go into them."""

"""What the workflow makes of one case once it has run: its budget, price, table and report."""

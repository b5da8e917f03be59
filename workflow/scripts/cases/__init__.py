"""The scripts that make a case's error budget, price, table, notebook and report."""

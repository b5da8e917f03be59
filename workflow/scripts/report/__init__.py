"""The scripts that gather the facts, judge the claims, and write the tables and the reports."""

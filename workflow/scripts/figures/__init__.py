"""The scripts that draw figures. planning/topics lists those of the report, and what each reads."""

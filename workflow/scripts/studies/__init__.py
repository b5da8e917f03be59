"""The studies. Each answers one question with facts, tables, and curves for its figures.

planning/topics lists what each reads, and which section of config.yaml holds its settings.
"""

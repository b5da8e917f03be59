"""Reads and checks case files: their keys, their formulas and the data files that they name.

| module | job |
| --- | --- |
| `load` | Turns a file into its runs, with `overrides` and `scan`. |
| `model`, `sections`, `settings` | Define the keys: of a case, its physics and its methods. |
| `validation`, `parameters` | Read YAML and numbers, and word what is wrong with them. |
| `grammar`, `formula` | Parse a formula, and evaluate it. |
| `data` | Reads a field from a file. |
| `advice`, `stored` | Change a case as a user would, and recover the one in a trajectory. |
"""

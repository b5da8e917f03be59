"""What the Snakefile imports: the config, the cases, and their jobs.

| module | job |
| --- | --- |
| `project` | Holds the config and all cases. It is where to start reading. |
| `config`, `topics`, `entries` | The keys of the config, and the lists of studies and figures. |
| `folder` | Finds a file in the user's folder, or else in the shipped one. |
| `survey`, `records` | Ask the library about a case, and say what form its answers have. |
| `runs`, `stages`, `batches` | A case's runs, and their division into jobs. |
| `resources` | The memory and the time that a job asks for. |
| `specs`, `checksums` | Tell by contents whether a job must run again. |
| `options`, `interpreter` | Read Snakemake's command line, and find a Python that it can start. |

Only `survey` loads the numerics, and it is imported only when a case is not in the cache.
"""

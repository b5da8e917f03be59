"""Runs a script of scripts/runs/ from a `shell:` rule.

    python run_spec.py SCRIPT SPEC RECEIPT LOG

`script:` reruns a job whenever its script's date is newer, as after a checkout or a reinstall.
That is too dear for simulations, so they use `shell:`. Their spec names their files, in the params
`input` and `output`, and has Snakemake's `sys.path` in the param `path`.
"""

import gc
import json
import sys
from importlib import import_module
from pathlib import Path

#: Python looks for garbage after this many new objects. Imports make many, and no garbage.
OBJECTS_BETWEEN_COLLECTIONS = 50_000


def main(script: str, spec: str, receipt: str, log: str) -> None:
    """Call the `main` of scripts/runs/SCRIPT.py, with the files that the `spec` names."""
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    params = json.loads(Path(spec).read_bytes())["params"]
    # `script:` does the same, so that a conda environment finds the library.
    sys.path += [folder for folder in params["path"] if folder not in sys.path]

    # These need the library, and so must come after the path is set.
    script_main = import_module(f"scripts.runs.{script}").main
    from scripts.job import Arguments, perform

    arguments = Arguments(
        input=params["input"] | {"spec": spec},
        output=params["output"] | {"receipt": receipt},
        params={},  # `perform` reads them from the spec
    )
    perform(script_main, arguments, log)


if __name__ == "__main__":
    main(*sys.argv[1:])

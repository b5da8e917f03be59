"""The scripts that the rules run, and the code that only they need."""

import sys
from pathlib import Path


def _give_script_its_package() -> None:
    """Let a script say `from .helper import …`, although `script:` runs it outside its package.

    A module's `__package__` is where its relative imports start (PEP 366).
    """
    script = sys.modules["__main__"]
    if not hasattr(script, "snakemake"):
        return
    workflow = Path(__file__).resolve().parents[1]
    path = Path(script.__file__ or "")
    if path.is_relative_to(workflow):
        script.__package__ = ".".join(path.parent.relative_to(workflow).parts)


_give_script_its_package()

"""Stops a workflow whose rules were copied from one of the first releases.

Their `kvn init` copied rules that use internal names of the library, and check no version.
"""

import sys
from pathlib import Path

#: Each of those Snakefiles puts a folder on `sys.path` that holds one of these files.
OLD_WORKFLOW_FILES = ("workflow_config.py", "planning/provenance.py")


def _is_old_workflow(folder: Path) -> bool:
    """Return whether a folder is the `workflow/` of those releases, or one directly inside it."""
    if "workflow" not in folder.parts[-2:]:
        return False
    return any((folder / file).exists() for file in OLD_WORKFLOW_FILES)


def refuse_old_folder() -> None:
    """Exit with the way to upgrade, if Snakemake is running the rules of one of those releases."""
    if "snakemake" not in sys.modules:
        return
    if any(_is_old_workflow(Path(folder)) for folder in sys.path):
        sys.exit(
            "error: this folder's rules are from an earlier kvn-plasma. Run "
            "`kvn init --upgrade .` in it, which keeps your cases, settings and results."
        )

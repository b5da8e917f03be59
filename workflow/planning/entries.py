"""The classes with which a file in topics/ lists its studies and figures."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(kw_only=True)
class Entry:
    """What a script of the report reads, and what its job asks for."""

    #: The cases whose trajectories the script reads, with `job.runs(case)`.
    cases: Sequence[str] = ()
    #: The studies whose results it reads, with `job.study(name)`.
    studies: Sequence[str] = ()
    #: Other files that it reads as `job.input.files`, by their paths in the project.
    files: Sequence[str] = ()
    #: The key of config.yaml whose value it gets as `job.params.settings`.
    settings: str = ""
    #: The job's memory, in MB.
    mem_mb: int = 700
    threads: int = 1


class Study(Entry):
    """A script scripts/studies/NAME.py, which writes analysis/NAME.json.

    The report gathers the `facts` and the `tables` of that file.
    """


@dataclass
class Figures(Entry):
    """A script scripts/figures/NAME.py, which draws several figures."""

    #: The figures. Each is saved as PDF and PNG, and has its caption in report/FIGURE.rst.
    names: Sequence[str]
    #: The animations, which are saved as GIF.
    animations: Sequence[str] = ()

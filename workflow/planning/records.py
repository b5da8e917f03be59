"""The forms of what planning finds out and hands to jobs.

All of them pass through JSON, in the cache or in a job's spec, so they are dictionaries.
"""

from typing import TypedDict

from kvn_plasma.case.validation import Document


class SurveyedRun(TypedDict):
    """One run of a case file, as the library read it."""

    #: The file and the run, for messages.
    source: str
    #: The resolved case.
    case: Document
    #: The warnings that reading it gave.
    warnings: list[str]
    #: The methods that get a trajectory. `rk4` is always one of them.
    methods: list[str]
    #: Why no remedy may change the grid's points, or "" if one may. Only the case as written shows
    #: that, since resolving it turns formulas such as Lx/Nx into numbers.
    fixed: str
    #: The paths of its data files.
    data: list[str]


class Estimate(TypedDict):
    """What a task is expected to cost: the library's `Cost`, which only the numerics can load."""

    #: The peak, in bytes.
    memory: float
    seconds: float


class Split(TypedDict):
    """The division of a long run by sectors into parts, each of which is a job."""

    count: int
    #: The cost of one part.
    cost: Estimate


class RunPlan(TypedDict):
    """What it takes to make one run's trajectories, and to check them."""

    #: The cost of each method. For one that is split, it is the cost of gathering the parts.
    costs: dict[str, Estimate]
    #: The methods that are split.
    splits: dict[str, Split]
    #: Whether the state is too large to stay in the processor's cache.
    large_state: bool
    #: A digest that is the same for runs that have the same classical solutions.
    classical_key: str
    #: The size of one trajectory.
    trajectory_bytes: int
    #: The name of H's files, or "" if the run has none to store or to check.
    hamiltonian_key: str
    #: The cost of each file that is worth storing, by its kind: "hamiltonian" or "eigenbasis".
    stored: dict[str, Estimate]
    #: The cost of the engine check, or None if the other engine cannot repeat the run.
    check: Estimate | None
    #: Whether the engine check needs an eigenbasis that is slow to find.
    check_needs_basis: bool


class Origin(TypedDict):
    """The commit and the settings that a build is made from."""

    #: The hash, or None outside a git repository.
    commit: str | None
    #: Whether any file differs from that commit, or None if there is no commit.
    uncommitted_changes: bool | None
    #: The resolved config.
    config: Document

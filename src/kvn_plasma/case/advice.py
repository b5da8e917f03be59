"""Tries out advice: a change to the keys of a case, which must leave the problem the same.

The change is applied as a user would apply it, to the words of the case file. So a parameter such
as `k: 2*pi/Nx` is worked out again, and shows that other points would make another problem.
"""

import json
from typing import Any

from kvn_plasma.case.formula import names_in
from kvn_plasma.case.load import resolve
from kvn_plasma.case.model import Case, Written
from kvn_plasma.case.overrides import merge
from kvn_plasma.case.sections import AXES
from kvn_plasma.case.validation import Document
from kvn_plasma.errors import KvnError

#: Values by section and key, such as {"kvn": {"order": 3}}.
Keys = dict[str, Document]

#: The format in which two cases' numbers are compared. Its 12 digits hide a difference by rounding.
_COMPARED_AS = ".12g"
#: The values of keys that `as_yaml` writes without quotes.
_BARE_WORDS = ("coherent", "none", "mean", "auto")


class AnotherProblemError(KvnError):
    """The error for advice that would change the problem. Its message is a clause that says how."""


def _problem_of(case: Case) -> Document:
    """Return all that says what a case's problem is, by the words that name it in a message."""
    dump = case.model_dump(mode="json")
    problem = {}
    for section in ("plasma", "terms", "observable", "initial", "equations"):
        for key, value in (dump[section] or {}).items():
            problem[f"{section}.{key}"] = value
    del problem["plasma.continuity"]  # it changes the model of the problem, and may be advised

    names = case.names(case.grid.first_cell)
    axes = AXES[: len(case.grid.points)]
    used = set()
    for formula in [*case.sources.values(), *(case.equations or {}).values()]:
        if isinstance(formula, str):
            used |= names_in(formula, names)
    for name in sorted(used - set(axes)):
        problem[f"{name}, which a formula uses"] = format(names[name], _COMPARED_AS)

    for axis in axes:
        start = format(names[axis], _COMPARED_AS)
        length = format(names[f"L{axis}"], _COMPARED_AS)
        problem[f"the box along {axis}"] = (start, length)
    return problem


def _as_written(case: Case) -> Written:
    """Return the keys as the user wrote them, if they still give this case, or else its values."""
    written = case.written
    if case.given:
        return written
    # A copy with other keys still remembers what the first one was read from.
    if written.keys:
        original = resolve(written.keys, "", written.folder)
        if original.to_json() == case.to_json():
            return written
    return Written(json.loads(case.to_json()))


class Adviser:
    """Applies advice to one case, and keeps its box and its end time as they are.

    Args:
        case: The case that is advised.
        dt: The time step of its run.
        steps: The number of steps of its run.
    """

    def __init__(self, case: Case, dt: float, steps: int) -> None:
        self.case = case
        self._clock = {"dt": dt, "steps": steps}
        written = _as_written(case)
        self._written_keys = (written.keys or {}) | {"runs": None, "scan": None}
        self._folder = written.folder

    def section(self, name: str, keys: Keys) -> Document:
        """Return a whole section to paste: the user's own words, with the advice for it.

        Args:
            name: The section, such as "time".
            keys: The advice. What it says of other sections is ignored.
        """
        written = {name: self._written_keys.get(name) or {}}
        advised = {name: keys.get(name, {})}
        return merge(written, advised)[name]

    def _merged(self, keys: Keys) -> Case:
        """Return the case with just these keys changed."""
        if self.case.given:  # a system from Python has no words to resolve again
            time: Document = {}
            if "time" in keys:
                time = {"tau": None, "end": None, **self._clock}
            return self.case.replaced(**(keys | {"time": time}))
        sections = {name: self.section(name, keys) for name in keys}
        return resolve(self._written_keys | sections, "", self._folder)

    def completed(self, keys: Keys) -> Keys:
        """Add `grid.length`, or `time.dt` and `steps`, to advice that would move the box or end."""
        grid = self.case.grid
        advised_points = keys.get("grid", {}).get("points", grid.points)
        if advised_points != grid.points:
            lengths = grid.length or grid.lengths
            keys = keys | {"grid": keys["grid"] | {"length": lengths}}
        # A step that is given as τ is τ/α, and so moves with any change of α.
        if self.case.time.tau or self._merged(keys).time != self.case.time:
            keys = keys | {"time": self._clock}
        return keys

    def applied(self, keys: Keys) -> Case:
        """Return the case that a user gets by following some advice.

        Args:
            keys: The advice, which is first `completed`.

        Raises:
            AnotherProblemError: If the new case poses another problem.
            KvnError: If the new case is not valid.
        """
        changed = self._merged(self.completed(keys))
        if self.case.given:
            return changed
        if changed.grid.points != self.case.grid.points and self.case.data_files:
            raise AnotherProblemError("its data are given on these points")
        before = _problem_of(self.case)
        after = _problem_of(changed)
        for name, value in before.items():
            if after.get(name) != value:
                raise AnotherProblemError(f"other points would change {name}")
        return changed


def why_fixed(case: Case) -> str:
    """Return a clause that says why a case must keep its points, or "" if it need not."""
    if not case.grid.points:
        return ""
    other_points = [2 * n + 1 for n in case.grid.points]
    try:
        # Any dt and steps will do, since the time is not among what `applied` compares.
        adviser = Adviser(case, dt=1.0, steps=1)
        adviser.applied({"grid": {"points": other_points}})
    except AnotherProblemError as reason:
        return str(reason)
    except KvnError:
        return "its keys do not hold on other points"
    return ""


def as_yaml(value: Any) -> str:
    """Write a value as one line of YAML, for a user to paste into a case file.

    >>> as_yaml({"points": [8], "rescale": 20.0, "length": [0.1 + 0.2], "continuity": True})
    '{points: [8], rescale: 20, length: [0.30000000000000004], continuity: true}'
    >>> print(as_yaml({"a": "max(A, x/Lx)", "b": {"file": "N.csv"}}))
    {a: "max(A, x/Lx)", b: {file: "N.csv"}}
    """
    if isinstance(value, list):
        items = [as_yaml(part) for part in value]
        return "[" + ", ".join(items) + "]"
    if isinstance(value, dict):
        items = [f"{key}: {as_yaml(part)}" for key, part in value.items()]
        return "{" + ", ".join(items) + "}"
    if value in _BARE_WORDS:
        return value
    return json.dumps(value, ensure_ascii=False).removesuffix(".0")

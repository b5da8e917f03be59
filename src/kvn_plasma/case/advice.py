"""Advice: a change to a case, which is applied as a user would and leaves the problem the same."""

import json
from typing import Any

from kvn_plasma.case.formula import names_in
from kvn_plasma.case.load import resolve
from kvn_plasma.case.model import AXES, Case, Written
from kvn_plasma.case.overrides import merge
from kvn_plasma.errors import KvnError

#: Values by section and key.
Keys = dict[str, dict[str, Any]]


class AnotherProblemError(KvnError):
    """Advice that would change the problem. The message is a clause that says how."""


def _problem(case: Case) -> dict[str, Any]:
    """All that says what the problem is, by the words that name it."""
    dump = case.model_dump(mode="json")
    sections = ("plasma", "terms", "observable", "initial", "equations")
    problem = {
        f"{section}.{key}": value
        for section in sections
        for key, value in (dump[section] or {}).items()
    }
    del problem["plasma.continuity"]
    names = case.names([0] * len(case.grid.points))
    places = AXES[: len(case.grid.points)]
    formulas = [*case.sources.values(), *(case.equations or {}).values()]
    used = set().union(*(names_in(text, names) for text in formulas if isinstance(text, str)))
    for name in sorted(used - {*places}):
        problem[f"{name}, which a formula uses"] = f"{names[name]:.12g}"
    for axis in places:
        problem[f"the box along {axis}"] = f"{names[axis]:.12g} {names[f'L{axis}']:.12g}"
    return problem


def _as_written(case: Case) -> Written:
    """The user's own words where they give this case, and else its values."""
    written = case.written
    if case.given:
        return written
    # A copy with other keys still remembers what the first one was read from.
    if written.keys and resolve(written.keys, "", written.folder).to_json() == case.to_json():
        return written
    return Written(json.loads(case.to_json()))


class Adviser:
    """For one case, whose run has so many `steps` of `dt`."""

    def __init__(self, case: Case, dt: float, steps: int) -> None:
        self.case = case
        self._clock = {"dt": dt, "steps": steps}
        written = _as_written(case)
        self._data = (written.keys or {}) | {"runs": None, "scan": None}
        self._folder = written.folder

    def section(self, name: str, keys: Keys) -> dict[str, Any]:
        """A whole section to paste: the user's own words, with these changes."""
        return merge({name: self._data.get(name) or {}}, {name: keys.get(name, {})})[name]

    def _merged(self, keys: Keys) -> Case:
        if self.case.given:
            time = {"tau": None, "end": None} | self._clock if "time" in keys else {}
            return self.case.replaced(**keys | {"time": time})
        sections = {name: self.section(name, keys) for name in keys}
        return resolve(self._data | sections, "", self._folder)

    def completed(self, keys: Keys) -> Keys:
        """With the keys that hold the box and the end time, where these would move them."""
        grid = self.case.grid
        if keys.get("grid", {}).get("points", grid.points) != grid.points:
            lengths = grid.length or grid.lengths
            keys = keys | {"grid": keys["grid"] | {"length": lengths}}
        if self.case.time.tau or self._merged(keys).time != self.case.time:
            keys = keys | {"time": self._clock}
        return keys

    def applied(self, keys: Keys) -> Case:
        """The case with these keys, `completed`. Raises `AnotherProblemError` if it is that."""
        changed = self._merged(self.completed(keys))
        if self.case.given:
            return changed
        if changed.grid.points != self.case.grid.points and self.case.data_files:
            raise AnotherProblemError("its data are given on these points")
        before = _problem(self.case)
        after = _problem(changed)
        for name, value in before.items():
            if after.get(name) != value:
                raise AnotherProblemError(f"other points would change {name}")
        return changed


def why_fixed(case: Case) -> str:
    """A clause that says why a case must keep its points, if it must."""
    if not case.grid.points:
        return ""
    try:
        # Any clock will do, since advice holds the end time itself.
        Adviser(case, 1.0, 1).applied({"grid": {"points": [2 * n + 1 for n in case.grid.points]}})
    except AnotherProblemError as reason:
        return str(reason)
    except KvnError:
        return "its keys do not hold on other points"
    return ""


def as_yaml(value: Any) -> str:
    """On one line.

    >>> as_yaml({"points": [8], "rescale": 20.0, "length": [0.1 + 0.2], "continuity": True})
    '{points: [8], rescale: 20, length: [0.30000000000000004], continuity: true}'
    >>> print(as_yaml({"a": "max(A, x/Lx)", "b": {"file": "N.csv"}}))
    {a: "max(A, x/Lx)", b: {file: "N.csv"}}
    """
    if isinstance(value, list):
        return f"[{', '.join(map(as_yaml, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {as_yaml(part)}" for key, part in value.items()) + "}"
    if value in ("coherent", "none", "mean", "auto"):
        return value
    return json.dumps(value, ensure_ascii=False).removesuffix(".0")

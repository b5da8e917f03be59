"""Applies what a run, a scan or the workflow's config changes in a case.

Nothing is dropped in silence: a change that would be lost or have no effect gets an error or a
warning.
"""

from collections.abc import Mapping
from typing import Any

from kvn_plasma.case.model import Case
from kvn_plasma.case.parameters import used_parameters
from kvn_plasma.case.validation import Document
from kvn_plasma.errors import KvnError, warn

#: By section, the pairs of keys that say one thing in two ways, so that a case gives only one.
_ALTERNATIVES = {
    "time": [{"tau", "dt"}, {"steps", "end"}],
    "grid": [{"spacing", "length"}],
    "observable": [{"mode", "point"}],
}


def _replaced_by(section: str, key: str) -> set[str]:
    """Return the keys that setting one key replaces: itself, and any alternative."""
    for pair in _ALTERNATIVES.get(section, []):
        if key in pair:
            return pair
    return {key}


def _merged_section(section: str, old: Document, new: Document) -> Document:
    """Return the new keys of a section, with the old ones that they do not replace."""
    if section == "initial" and "file" in new and "file" not in old:
        return dict(new)  # a trajectory stands for every field
    replaced = set()
    for key in new:
        replaced |= _replaced_by(section, key)
    kept = {key: value for key, value in old.items() if key not in replaced}
    return kept | new


def merge(base: Mapping[str, Any], override: Mapping[str, Any]) -> Document:
    """Override a case key by key within each section. A key also replaces its alternative.

    >>> merge({"time": {"tau": 1, "steps": 5}}, {"time": {"dt": 0.1}})
    {'time': {'steps': 5, 'dt': 0.1}}

    Args:
        base: The keys of a case, by section.
        override: The keys that win. `runs`, and all that is not a mapping, is replaced whole.

    Returns:
        A new mapping. Neither argument is changed.
    """
    merged = dict(base)
    for section, new in override.items():
        old = base.get(section)
        if isinstance(new, dict) and isinstance(old, dict) and section != "runs":
            merged[section] = _merged_section(section, old, new)
        else:
            merged[section] = new
    return merged


def grid_points(keys: Mapping[str, Any]) -> Any:
    """Return `grid.points` as it is written in a case or its overrides, or None."""
    grid = keys.get("grid")
    return grid.get("points") if isinstance(grid, dict) else None


def on_every_axis(
    changes: Mapping[str, Any], points: Any, place: object, quiet_if_square: bool = False
) -> Document:
    """Repeat a lone number for `grid.points` on every axis, so that the case keeps its dimension.

    Args:
        changes: The overrides, by section.
        points: The case's own `grid.points`.
        place: The file or the run, for the warning that the number was repeated.
        quiet_if_square: Whether to leave out that warning if the case's axes have equal points.

    Returns:
        The overrides, with a list in place of such a number.
    """
    count = grid_points(changes)
    is_lone_number = isinstance(count, int | float | str)
    has_several_axes = isinstance(points, list) and len(points) > 1
    if not (is_lone_number and has_several_axes):
        return dict(changes)
    is_square = points.count(points[0]) == len(points)
    if not (quiet_if_square and is_square):
        warn(
            f"grid.points: {count} is taken for each of the case's {len(points)} axes. To be sure, "
            "write a list with a number for each axis.",
            place,
        )
    return merge(changes, {"grid": {"points": [count] * len(points)}})


def require_unscanned(changes: Mapping[str, Any], scan: Mapping[str, Any], setter: str) -> None:
    """Refuse overrides that a scan would replace.

    Args:
        changes: The overrides, by section.
        scan: The case's scan, by section.key.
        setter: Words for what gives the overrides, such as "the run".

    Raises:
        KvnError: If they set a scanned key, or its alternative.
    """
    for scanned_key in scan:
        section, key = scanned_key.split(".")
        clashing = _replaced_by(section, key) & set(changes.get(section) or {})
        if clashing:
            fate = "scanned" if key in clashing else f"replaced by the scan of {scanned_key}"
            raise KvnError(
                f"{section}.{min(clashing)}: is both set by {setter} and {fate}. Remove one, "
                f"or give {setter} values to scan with scan: {{{scanned_key}: [...]}}."
            )


def check_effect(changes: Document, run: Document, base: Case, place: str) -> None:
    """Warn of overrides that change an unused parameter, or that empty a section.

    Args:
        changes: What an entry of `runs` and the scan change, by section.
        run: All keys of the run that they helped to make.
        base: The case without them.
        place: The file and the run, for the warnings.

    Raises:
        KvnError: If they set a parameter that the case neither has nor uses.
    """
    changed_parameters = set(changes.get("parameters") or {})
    for name in sorted(changed_parameters - used_parameters(run)):
        if name not in (base.parameters or {}):
            raise KvnError(
                f"parameters: '{name}' is neither one of the case's nor used. "
                "Correct its name, or remove it."
            )
        warn(
            f"parameters.{name}: is changed, but no formula or number of this run uses it. See "
            "whether the run or the scan replaces the one that did.",
            place,
        )
    for section in sorted(changes.keys() & base.model_fields_set):
        # Where None is the default, as for `scan`, an empty heading is the way to ask for none.
        if changes[section] is None and Case.model_fields[section].default is not None:
            warn(
                f"{section}: is empty, which drops the case's own {section}. To keep that, remove "
                "the heading.",
                place,
            )

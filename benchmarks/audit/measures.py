"""The number that a case asks for, and the error of the worst field, as the docs define them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from benchmarks.audit.problem import Fields, Space, System
from benchmarks.audit.solver import Solution

#: A plasma's vector, and a field of other equations, is at rest below this share of the state.
PLASMA_AT_REST, FIELD_AT_REST = 1e-12, 1e-6


def interpolated(values: np.ndarray, space: Space, lines: Sequence[np.ndarray]) -> np.ndarray:
    """The Fourier series of values over (time, *points), at these places on each axis."""
    for axis, places in enumerate(lines):
        count = space.points[axis]
        turns = (places - space.box.origin[axis]) / space.box.lengths[axis]
        waves = np.exp(2j * np.pi * np.outer(np.fft.fftfreq(count, 1 / count), turns))
        weights = np.fft.fft(waves, axis=0).real / count
        values = np.moveaxis(np.tensordot(values, weights, (axis + 1, 0)), -1, axis + 1)
    return values


def number(solution: Solution, observable: Mapping[str, Any]) -> np.ndarray:
    """The observable at each time."""
    space = solution.space
    values = solution.fields[observable["field"]]
    if "point" in observable:
        lines = [np.array([place]) for place in observable["point"]]
        return interpolated(values, space, lines).ravel()
    if "mode" in observable:
        parts = zip(observable["mode"], space.x, space.box.lengths, strict=True)
        turns = sum(mode * x / length for mode, x, length in parts)
        return (values * np.exp(-2j * np.pi * turns)).reshape(len(values), -1).mean(axis=1)
    return values


def strength(solution: Solution, system: System, observable: Mapping[str, Any]) -> float:
    """The number's largest size, as a share of the largest scaled variable."""
    largest = max(scale * abs(solution.fields[name]).max() for name, scale in system.scales.items())
    size = abs(number(solution, observable)).max()
    return float(size * system.scales[observable["field"]] / largest)


def _largest_norm(values: np.ndarray) -> float:
    """The largest norm in time, of values over (field, time, cell)."""
    return float(np.sqrt(np.square(values).sum(axis=(0, 2))).max())


def worst_field_error(found: Solution, true: Solution, system: System) -> float:
    """The error of the worst vector or field, at the times and on the points of `found`."""
    exact = {
        name: interpolated(f, true.space, found.space.lines) for name, f in true.fields.items()
    }

    def scaled(fields: Fields, names: Sequence[str]) -> np.ndarray:
        """These fields over (field, time, cell)."""
        rows = np.stack([system.scales[name] * fields[name] for name in names])
        return rows.reshape(*rows.shape[:2], -1)

    groups: dict[str, list[str]] = {}
    for name in system.scales:
        groups.setdefault(name[0] if system.is_plasma else name, []).append(name)
    whole = _largest_norm(scaled(exact, list(system.scales)))
    at_rest = whole * (PLASMA_AT_REST if system.is_plasma else FIELD_AT_REST)

    distances, sizes = [], []
    for names in groups.values():
        values = scaled(exact, names)
        difference = scaled(found.fields, names) - values
        if names[0] in system.steady:
            mean = np.broadcast_to(values.mean(axis=2, keepdims=True), values.shape)
            values = values - mean
            if at_rest < _largest_norm(values) < _largest_norm(mean):
                # An error in the mean counts against the mean's own size.
                discount = 1 - _largest_norm(values) / _largest_norm(mean)
                difference = difference - discount * difference.mean(axis=2, keepdims=True)
        distances.append(_largest_norm(difference))
        sizes.append(_largest_norm(values))
    largest = max(sizes) if max(sizes) > at_rest else whole
    return float(np.max(distances / np.where(np.greater(sizes, at_rest), sizes, largest)))

"""Random plasmas: the cold fluid of docs/method.md, and the two models that the library holds."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from benchmarks.audit.problem import AXES, Box, Equations, Fields, Formula, Space, System
from benchmarks.audit.shapes import coefficient, constant, one_of, uniform

#: The three sets of fields that a case may evolve.
ELECTROSTATIC = ("u_x", "E_x")
PLANAR = ("u_x", "u_y", "E_x", "E_y", "B_z")
ALL_NINE = tuple(f"{vector}_{axis}" for vector in "uEB" for axis in AXES)
#: (a × b)_i is the sum of sign·a_j·b_k over these (i, j, k, sign).
CROSS = [
    *((i, j, k, 1) for i, j, k in ("xyz", "yzx", "zxy")),
    *((i, k, j, -1) for i, j, k in ("xyz", "yzx", "zxy")),
]
#: The largest change of the density that an initial E may make, as a share of the mean.
BUNCHING = 0.2


class Fluid(NamedTuple):
    """A cold electron fluid on fixed ions."""

    density: Formula
    charge: float = -1.0
    mass: float = 1.0
    permittivity: float = 1.0
    permeability: float = 1.0

    def _bunching(self, fields: Fields, space: Space) -> np.ndarray:
        """(n − n₀)/n₀, by Gauss's law."""
        axes = range(len(space.points))
        divergence = sum(space.slope(fields[f"E_{AXES[axis]}"], axis) for axis in axes)
        return self.permittivity / self.charge * divergence / self.density.at(space.x)

    def _rates(self, fields: Fields, space: Space, force: Any, current: Any) -> dict[str, Any]:
        """The fluid's and Maxwell's equations, with factors on the electric force and current."""
        axes = AXES[: len(space.points)]
        mobility = self.charge / self.mass
        conduction = self.charge / self.permittivity * self.density.at(space.x) * current
        light = 1 / (self.permittivity * self.permeability)
        rates = {name: np.zeros_like(values) for name, values in fields.items()}
        for i in (axis for axis in AXES if f"u_{axis}" in fields):
            u = fields[f"u_{i}"]
            advection = sum(fields[f"u_{j}"] * space.slope(u, axes.index(j)) for j in axes)
            rates[f"u_{i}"] = mobility * force * fields[f"E_{i}"] - advection
            rates[f"E_{i}"] = -conduction * u
        for i, j, k, sign in CROSS:
            if f"B_{k}" in fields:
                rates[f"u_{i}"] += sign * mobility * fields[f"u_{j}"] * fields[f"B_{k}"]
            if f"B_{k}" in fields and j in axes:
                rates[f"E_{i}"] += sign * light * space.slope(fields[f"B_{k}"], axes.index(j))
            if f"B_{i}" in fields and j in axes:
                rates[f"B_{i}"] -= sign * space.slope(fields[f"E_{k}"], axes.index(j))
        return rates

    def true_rates(self, fields: Fields, space: Space) -> Fields:
        """The real problem, whose current is that of the electrons' own density."""
        return self._rates(fields, space, 1.0, 1 + self._bunching(fields, space))

    def model_rates(self, fields: Fields, space: Space, continuity: bool) -> Fields:
        """The equations in w = √n·u, with u standing for w/√n₀."""
        root = 1 + self._bunching(fields, space) / 2 if continuity else 1.0
        rates = self._rates(fields, space, root, root)
        density = self.density.at(space.x)
        axes = range(len(space.points))
        outflow = sum(space.slope(density * fields[f"u_{AXES[axis]}"], axis) for axis in axes)
        for name in (name for name in fields if name.startswith("u")):
            rates[name] -= fields[name] * outflow / (2 * density)
        return rates

    def weighted(self, fields: Fields, space: Space, power: float) -> Fields:
        """The fields with u times this power of n/n₀."""
        factor = (1 + self._bunching(fields, space)) ** power
        return {name: f * factor if name.startswith("u") else f for name, f in fields.items()}

    @property
    def models(self) -> tuple[Equations, Equations]:
        """The frozen density, and the density that evolves to second order."""
        frozen = Equations(partial(self.model_rates, continuity=False))
        evolving = Equations(
            partial(self.model_rates, continuity=True),
            to_variables=partial(self.weighted, power=0.5),
            to_physical=partial(self.weighted, power=-0.5),
        )
        return frozen, evolving


def _plasma(
    rng: Generator,
    box: Box,
    wavenumber: float,
    fields: tuple[str, ...],
    excited: tuple[str, ...],
    background: dict[str, float],
) -> System:
    """A plasma of these fields, with random constants and a density that may vary."""
    mean = one_of(rng, (1.0, uniform(rng, 0.5, 3)))
    density = coefficient(rng, box, mean) if rng.random() < 0.35 else constant(mean)
    constants = {}
    if rng.random() < 0.2:
        constants = {key: uniform(rng, 0.5, 2) for key in ("mass", "permittivity", "permeability")}
        constants["charge"] = one_of(rng, (-1, 1)) * uniform(rng, 0.5, 2)
    fluid = Fluid(density, **constants)
    section = constants | {"density": density.text, "continuity": bool(rng.random() < 0.5)}

    scales = {
        "u": mean**0.5,
        "E": (fluid.permittivity / fluid.mass) ** 0.5,
        "B": (fluid.permeability * fluid.mass) ** -0.5,
    }
    mobility = abs(fluid.charge) / fluid.mass
    oscillation = abs(fluid.charge) * (mean / (fluid.mass * fluid.permittivity)) ** 0.5
    light = wavenumber / (fluid.permittivity * fluid.permeability) ** 0.5
    gyration = mobility * np.linalg.norm(list(background.values()))
    rates = [oscillation] if fields == ELECTROSTATIC else [oscillation, light, gyration]
    return System(
        sections={"plasma": section},
        truth=Equations(fluid.true_rates),
        scales={field: scales[field[0]] for field in fields},
        frequency=float(np.linalg.norm(rates)),
        nonlinearity=max(wavenumber, mobility),
        excited={field: uniform(rng, 0.3, 1) for field in excited},
        steady=tuple(field for field in fields if field.startswith("B")),
        background=background,
        models=fluid.models,
        strongest=BUNCHING * mean * abs(fluid.charge) / (fluid.permittivity * wavenumber),
    )


def electrostatic(rng: Generator, box: Box, wavenumber: float) -> System:
    """A Langmuir wave, on one axis."""
    excited = one_of(rng, [("u_x",), ("u_x",), ("E_x",), ("u_x", "E_x")])
    return _plasma(rng, box, wavenumber, ELECTROSTATIC, excited, {})


def light(rng: Generator, box: Box, wavenumber: float) -> System:
    """A light wave, which drives the longitudinal fields."""
    excited = one_of(rng, [("E_y",), ("E_y", "B_z"), ("u_y",), ("E_y", "u_x")])
    return _plasma(rng, box, wavenumber, PLANAR, excited, {})


def magnetised(rng: Generator, box: Box, wavenumber: float) -> System:
    """A wave across a uniform B or, on one axis, along it too."""
    excited = one_of(rng, [("E_y",), ("u_x",), ("u_y", "E_x"), ("E_y", "B_z")])
    directions = [("B_z",), ("B_x",), ("B_x", "B_z")] if len(box.lengths) == 1 else [("B_z",)]
    background = {field: uniform(rng, 0.3, 2) for field in one_of(rng, directions)}
    fields = ALL_NINE if "B_x" in background else PLANAR
    return _plasma(rng, box, wavenumber, fields, excited, background)

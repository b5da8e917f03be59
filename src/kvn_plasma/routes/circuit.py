"""QSVT steps that Qulacs runs gate by gate."""

from functools import cached_property
from typing import Any

import numpy as np

from kvn_plasma.core.encoding import mixing_error
from kvn_plasma.errors import KvnError
from kvn_plasma.qsvt.circuit import Circuit, CircuitStepper
from kvn_plasma.qsvt.phases import Phases, find_phases
from kvn_plasma.routes.base import SteppedRoute
from kvn_plasma.routes.cost import Cost, matrix_cost, refuse

#: The circuit's relative rounding error in a step: the most that `auto` accepts, and at all.
AUTO_ROUNDING = 1e-11
LARGEST_ROUNDING = 1e-7


class CircuitRoute(SteppedRoute):
    name = engine = "circuit"
    preferred = True

    @cached_property
    def rounding(self) -> float:
        """The other routes keep each particle number to itself, and lose no digits to Λ."""
        problem = self.problem
        return mixing_error(problem.initial, problem.settings.kvn.order, problem.rescale)

    def serves(self) -> bool:
        engine = self.problem.settings.qsvt.engine
        if self.method == "qsvt" and engine == "auto":
            return self.problem.encoding.small and self.rounding <= AUTO_ROUNDING
        return self.method == "qsvt" and engine == "circuit"

    def check(self) -> None:
        problem = self.problem
        if problem.amplitude and self.rounding > LARGEST_ROUNDING:
            raise KvnError(
                f"qsvt.engine: the circuit would lose the fields to rounding at kvn.rescale = "
                f"{problem.rescale:g}. Set kvn.rescale near {1 / problem.amplitude:.0e}, or use "
                "the engine 'polynomial'."
            )
        problem.encoding.check()

    @property
    def shares(self) -> set[str]:
        return {"phases", *self.problem.encoding.shares}

    def cost(self, steps: int | None = None) -> Cost:
        """Of the whole run, or of its first `steps`."""
        problem, effort = self.problem, self.problem.encoding.effort()
        truncation = problem.series.truncation
        queries = (2 * truncation + 1) * (3 if problem.settings.qsvt.amplify else 1)
        vector = 48 * 2 ** (problem.encoding.qubits + 2)
        memory = matrix_cost(self.hamiltonian).memory + vector + effort.memory
        running = (steps or problem.clock.method_steps) * queries * effort.query
        phases = 2e-6 * truncation**2 + 1e-9 * truncation**3
        return Cost(memory + 24 * truncation**2, effort.setup + phases + running)

    def refusal(self, needed: float) -> KvnError:
        what = f"a circuit on {self.problem.encoding.qubits + 2} qubits"
        return refuse("qsvt.engine", what, needed)

    @cached_property
    def circuit(self) -> Circuit:
        problem, stored = self.problem, self.problem.stored.phases
        phases = Phases.load(stored) if stored else find_phases(problem.series)
        return Circuit(problem.encoding, phases, problem.settings.qsvt.amplify)

    @cached_property
    def _stepper(self) -> CircuitStepper:
        return CircuitStepper(self.problem.encoding, self.circuit)

    def stepper(self) -> CircuitStepper:
        return self._stepper

    def attributes(self) -> dict[str, Any]:
        return super().attributes() | {
            "queries": self.circuit.queries,
            "preparation": "gates" if self._stepper.prepared else "loaded",
            "success_probability": float(np.mean(self._stepper.success)),
        }

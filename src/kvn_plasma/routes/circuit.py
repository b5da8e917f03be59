"""The route `circuit`: QSVT steps that Qulacs runs gate by gate."""

from functools import cached_property

import numpy as np

from kvn_plasma.core.encoding import mixing_error
from kvn_plasma.errors import KvnError
from kvn_plasma.qsvt.circuit import Circuit, CircuitStepper
from kvn_plasma.qsvt.phases import Phases, find_phases
from kvn_plasma.qsvt.series import query_count
from kvn_plasma.routes.base import Attributes, SteppedRoute
from kvn_plasma.routes.cost import Cost, matrix_cost, refuse

#: The largest relative rounding error in a step at which `qsvt.engine: auto` takes the circuit.
AUTO_ROUNDING = 1e-11
#: Above this relative rounding error, a circuit has lost the fields.
LARGEST_ROUNDING = 1e-7
#: For each amplitude of the qubits: three copies of a complex number.
AMPLITUDE_BYTES = 48
#: Finding the phases takes this memory times R².
PHASE_BYTES = 24
#: It takes this time times R²,
PHASE_SQUARE_SECONDS = 2e-6
#: and this time times R³.
PHASE_CUBE_SECONDS = 1e-9


class CircuitRoute(SteppedRoute):
    """The method `qsvt` on the circuit engine."""

    name = "circuit"
    engine = "circuit"
    preferred = True

    @cached_property
    def rounding(self) -> float:
        """The relative rounding error of the fields in one step.

        Gates mix amplitudes of all particle numbers, whose sizes differ by powers of Λ. The other
        routes keep each particle number to itself, and lose no digits to Λ.
        """
        problem = self.problem
        return mixing_error(problem.initial, problem.settings.kvn.order, problem.rescale)

    def serves(self) -> bool:
        """Serve `qsvt` if the case asks for the circuit, or leaves it open and is small."""
        if self.method != "qsvt":
            return False
        engine = self.problem.settings.qsvt.engine
        if engine == "auto":
            return self.problem.encoding.small and self.rounding <= AUTO_ROUNDING
        return engine == "circuit"

    def check(self) -> None:
        """Refuse a Λ at which rounding swamps the fields, and what the block encoding refuses."""
        problem = self.problem
        if problem.amplitude and self.rounding > LARGEST_ROUNDING:
            raise KvnError(
                f"qsvt.engine: the circuit would lose the fields to rounding at kvn.rescale = "
                f"{problem.rescale:g}. Set kvn.rescale near {1 / problem.amplitude:.0e}, or use "
                "the engine 'polynomial'."
            )
        problem.encoding.check()

    @property
    def stored_kinds(self) -> set[str]:
        """Whatever the block encoding reads."""
        return set(self.problem.encoding.stored_kinds)

    def cost(self, steps: int | None = None) -> Cost:
        """Estimate the cost of the whole run, or of its first `steps`."""
        problem = self.problem
        effort = problem.encoding.effort()
        truncation = problem.series.truncation

        amplitudes = AMPLITUDE_BYTES * 2**problem.qubits
        memory = matrix_cost(self.hamiltonian).memory + amplitudes + effort.memory
        memory += PHASE_BYTES * truncation**2

        queries = query_count(truncation, problem.settings.qsvt.amplify)
        running = (steps or problem.clock.method_steps) * queries * effort.query
        phases = PHASE_SQUARE_SECONDS * truncation**2 + PHASE_CUBE_SECONDS * truncation**3
        return Cost(memory, effort.setup + phases + running)

    def refusal(self, needed: float) -> KvnError:
        """Make the error that blames the count of qubits for the `needed` bytes."""
        return refuse("qsvt.engine", f"a circuit on {self.problem.qubits} qubits", needed)

    @cached_property
    def phases(self) -> Phases:
        """The phase factors of one step's polynomial."""
        return find_phases(self.problem.series)

    @cached_property
    def circuit(self) -> Circuit:
        """The circuit of one step."""
        problem = self.problem
        return Circuit(problem.encoding, self.phases, problem.settings.qsvt.amplify)

    @cached_property
    def _stepper(self) -> CircuitStepper:
        return CircuitStepper(self.problem.encoding, self.circuit)

    def stepper(self) -> CircuitStepper:
        """Give the route's one stepper, which keeps the record that `attributes` reads."""
        return self._stepper

    def attributes(self) -> Attributes:
        """Add the queries in a step, how the state was made, and how often a step succeeded."""
        return super().attributes() | {
            "queries": self.circuit.queries,
            "preparation": "gates" if self._stepper.prepared else "loaded",
            "success_probability": float(np.mean(self._stepper.success)),
        }

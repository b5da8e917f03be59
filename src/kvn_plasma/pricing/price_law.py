"""How a price follows Λ."""

from math import sqrt

from kvn_plasma.core.zero_point import frozen
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.end_to_end import EndToEnd
from kvn_plasma.qsvt.estimation import dilution
from kvn_plasma.qsvt.stencil import Stencil


class PriceLaw:
    """The run time at any Λ and any error of the readout, from one whole price.

    The repetitions follow the state's norm exactly. The queries are α·T and a few more, and the
    gates of a query do not change.
    """

    def __init__(self, inputs: CircuitInputs, price: EndToEnd, error: float) -> None:
        self._inputs = inputs
        self._price = price
        self._error = error
        lattice = frozen(inputs.model.lattice)
        order = inputs.case.kvn.order
        own, doubled = (Stencil(lattice, order, k * inputs.rescale).alpha for k in (1, 2))
        #: The share of α that falls as 1/Λ.
        self._nonlinear = 2 * (1 - doubled / own)
        self._tau = price.alpha * inputs.clock.duration
        self._queries = price.queries / (3 if inputs.case.qsvt.amplify else 1)
        self._evolution = price.stages["evolution"]["t"] / price.t

    def _dilution(self, rescale: float) -> float:
        return dilution(self._inputs.stencil.registers, sqrt(2) * rescale * self._inputs.norm)

    def seconds(self, rescale: float, error: float) -> float:
        own = self._inputs.rescale
        tau = self._tau * (1 - self._nonlinear + self._nonlinear * own / rescale)
        # The degree exceeds τ by an amount that grows as its cube root.
        excess = (self._queries - self._tau) * ((1 + tau) / (1 + self._tau)) ** (1 / 3)
        gates = 1 - self._evolution + self._evolution * (tau + excess) / self._queries
        repetitions = self._dilution(rescale) / self._dilution(own) * self._error / error
        return self._price.seconds * gates * repetitions

"""How a price follows Λ and the readout's error, so that a search counts the gates only once.

The run time is in proportion to the repetitions times the gates of one. The repetitions grow as
D/error, where the `dilution` D(Λ) is how many times the encoded state outweighs its one-particle
part. The queries are τ = α·T and a few more, where T is the run's duration and
α = α_linear + α_nonlinear/Λ. The gates of a query do not change.
"""

from math import sqrt

from kvn_plasma.core.symbols import made_uniform
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.end_to_end import EndToEnd
from kvn_plasma.qsvt.estimation import dilution
from kvn_plasma.qsvt.stencil import Stencil


class PriceLaw:
    """The run time at any Λ and any error of the readout, from one whole price.

    Args:
        inputs: The inputs of the circuit that was priced.
        price: Its price.
        error: The readout's error that it was priced at.
    """

    def __init__(self, inputs: CircuitInputs, price: EndToEnd, error: float) -> None:
        self._inputs = inputs
        self._price = price
        self._error = error

        lattice = made_uniform(inputs.model.lattice)
        order = inputs.case.kvn.order
        alpha = Stencil(lattice, order, inputs.rescale).alpha
        alpha_at_double = Stencil(lattice, order, 2 * inputs.rescale).alpha
        #: The share of α that falls as 1/Λ. Doubling Λ takes half of it away.
        self._nonlinear_share = 2 * (1 - alpha_at_double / alpha)

        self._tau = price.alpha * inputs.clock.duration
        #: The polynomial's degree. Amplification applies the polynomial three times.
        self._degree = price.queries / (3 if inputs.case.qsvt.amplify else 1)
        #: The evolution's share of the T gates.
        self._evolution_share = price.stages["evolution"]["t"] / price.t

    def _dilution(self, rescale: float) -> float:
        return dilution(self._inputs.stencil.registers, sqrt(2) * rescale * self._inputs.norm)

    def seconds(self, rescale: float, error: float) -> float:
        """Estimate the run time at another `rescale`, and another `error` of the readout."""
        priced_rescale = self._inputs.rescale
        nonlinear = self._nonlinear_share
        tau = self._tau * (1 - nonlinear + nonlinear * priced_rescale / rescale)
        # The degree exceeds τ by an amount that grows as its cube root.
        excess = (self._degree - self._tau) * ((1 + tau) / (1 + self._tau)) ** (1 / 3)
        degree = tau + excess

        evolution = self._evolution_share
        gates_ratio = 1 - evolution + evolution * degree / self._degree
        dilution_ratio = self._dilution(rescale) / self._dilution(priced_rescale)
        repetitions_ratio = dilution_ratio * self._error / error
        return self._price.seconds * gates_ratio * repetitions_ratio

"""The price of a case's own number, as every command quotes it."""

from math import sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from kvn_plasma.accuracy.observable import Number, label, reading_of
from kvn_plasma.models import Model
from kvn_plasma.pricing.circuit_inputs import CircuitInputs
from kvn_plasma.pricing.end_to_end import EndToEnd, end_to_end
from kvn_plasma.pricing.shots import shots_for
from kvn_plasma.support.progress import doing
from kvn_plasma.support.work import Allowance

#: The work of counting a circuit's gates in seconds, whatever its size,
COUNT_SECONDS = 0.02
#: and for each Toffoli that is listed: those of one query and of one preparation.
TOFFOLI_SECONDS = 1e-4
#: A preparation with more Toffolis than this is extrapolated, and not listed.
MOST_LISTED_TOFFOLIS = 3000

#: Each typical number in words, with a place for the first field's name.
TYPICAL_WORDS = {
    "point": "{} at the first point",
    "mode": "a typical mode, the longest cosine along x in {} (`observable` names another)",
    "mean": "the mean of {}",
}


def reads(model: Model, typical: str = "mode") -> str:
    """Put into words the number that is priced: the `model`'s observable, or a `typical` one."""
    if model.case.observable:
        return label(model.case.observable)
    if not model.shape:
        return model.fields[0]
    return TYPICAL_WORDS[typical].format(model.fields[0])


def _counting_seconds(price: EndToEnd) -> float:
    preparation = price.stages["preparation"]["toffoli"] / price.repetitions
    listed = price.toffoli_per_query + min(preparation, MOST_LISTED_TOFFOLIS)
    return COUNT_SECONDS + TOFFOLI_SECONDS * listed


class Quote(NamedTuple):
    """The terms of a price that stay fixed while the circuit's order and Λ change."""

    #: The peak of |observable| over the run, which errors are relative to. If it is None, they are
    #: relative to the RMS of the initial fields.
    size: float | None
    #: The chance of being within the error. Without it, an error is one standard error.
    confidence: float | None = None
    #: What is read where the case names no observable: a key of `TYPICAL_WORDS`.
    typical: str = "mode"

    def price(
        self, inputs: CircuitInputs, error: float, allowance: Allowance | None = None
    ) -> EndToEnd:
        """Price the number on one circuit.

        Args:
            inputs: The circuit's inputs.
            error: The readout's error, as a share of `size`.
            allowance: What the counting is charged to, if anything.

        Raises:
            KvnError: If the case has no circuit of elementary gates.
        """
        with doing("counting the gates"):
            if inputs.case.observable is None:
                price = end_to_end(inputs, self.typical, error, self.confidence)
            else:
                reading = reading_of(inputs.model)
                initial_rms = abs(reading.factor) * inputs.norm / sqrt(inputs.model.cells)
                absolute_error = error * (self.size or initial_rms)
                price = end_to_end(inputs, reading, absolute_error, self.confidence)
        if allowance:
            allowance.charge(_counting_seconds(price))
        return price

    def shots(self, model: Model, rescale: float, error: float) -> float:
        """Count the shots that sample the number, in place of estimating its amplitude.

        Args:
            model: The model. Without an observable, its largest variable is sampled.
            rescale: Λ.
            error: The readout's error, as a share of the size of what is sampled.
        """
        x = model.encoded_state
        order = model.case.kvn.order
        observable = model.case.observable
        parts = 1
        if observable is None or self.size is None:
            shots = shots_for(x, order, rescale, error * abs(x).max())
        else:
            # A mode has a real and an imaginary part, unless it is its own conjugate.
            if observable.mode and np.any(2 * np.array(observable.mode) % model.shape):
                parts = 2
            # The peak of ⟨w, x⟩/‖w‖, where w is the observable's weights.
            size = self.size / Number(model).norm
            # A shot's variance is a + b·v², where v = ⟨w, x⟩/‖w‖ at the end is not known. So the
            # worst case is at the least or at the largest possible |v|.
            ends = (0.0, min(size, float(np.linalg.norm(x))))
            shots = parts * max(shots_for(x, order, rescale, error * size, end) for end in ends)
        if self.confidence is None:
            return shots
        # A mean of many shots is normal, so the squared miss follows a χ² law.
        squared_reach = float(chdtri(parts, 1 - self.confidence))
        return shots * squared_reach / parts

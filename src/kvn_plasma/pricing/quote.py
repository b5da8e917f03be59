"""The price of a case's number, as every command quotes it, and how it follows Λ."""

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

#: The work of counting a circuit's gates: in all, and for each Toffoli of a query and of a
#: preparation, up to the most that are ever listed.
COUNT_SECONDS = 0.02
TOFFOLI_SECONDS = 1e-4
MOST_PREPARED = 3000


def reads(model: Model, typical: str = "mode") -> str:
    """The number that is priced, in words."""
    if wanted := model.case.observable:
        return label(wanted)
    words = {
        "point": "{} at the first point",
        "mode": "a typical mode, the longest cosine along x in {} (`observable` names another)",
        "mean": "the mean of {}",
    }
    return (words[typical] if model.shape else "{}").format(model.fields[0])


class Quote(NamedTuple):
    """What a price is for, whatever the settings."""

    #: The largest size of the case's observable. Without it, errors are shares of the RMS of the
    #: initial fields.
    size: float | None
    confidence: float | None = None
    #: What is read where the case names no observable.
    typical: str = "mode"

    def price(
        self, inputs: CircuitInputs, error: float, allowance: Allowance | None = None
    ) -> EndToEnd:
        """With this error for the readout. Raises `KvnError` if there is no circuit."""
        with doing("counting the gates"):
            if inputs.case.observable is None:
                price = end_to_end(inputs, self.typical, error, self.confidence)
            else:
                reading = reading_of(inputs.model)
                rms = abs(reading.factor) * inputs.norm / sqrt(inputs.model.cells)
                price = end_to_end(inputs, reading, error * (self.size or rms), self.confidence)
        if allowance:
            prepared = min(
                price.stages["preparation"]["toffoli"] / price.repetitions, MOST_PREPARED
            )
            allowance.charge(COUNT_SECONDS + TOFFOLI_SECONDS * (price.toffoli_per_query + prepared))
        return price

    def shots(self, model: Model, rescale: float, error: float) -> float:
        """To sample the observable to this error, or without one the largest variable."""
        x = model.encoded_state
        order = model.case.kvn.order
        wanted = model.case.observable
        if wanted is None or self.size is None:
            parts = 1
            shots = shots_for(x, order, rescale, error * abs(x).max())
        else:
            # A mode has a real and an imaginary part, unless it is its own conjugate.
            parts = 2 if wanted.mode and np.any(2 * np.array(wanted.mode) % model.shape) else 1
            value = self.size / Number(model).norm
            # The variance is linear in the square of the part that is read, so an end of that
            # part's range bounds it.
            ends = 0.0, min(value, float(np.linalg.norm(x)))
            shots = parts * max(shots_for(x, order, rescale, error * value, end) for end in ends)
        if self.confidence is None:
            return shots
        return shots * float(chdtri(parts, 1 - self.confidence)) / parts

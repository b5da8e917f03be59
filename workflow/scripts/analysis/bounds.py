"""The paper's stability condition and its bound on the KvN error, from its Sec. III C.

The paper bounds every coupling by C·N_x. We put the system's largest coupling in its place. As in
the paper, c is the most sets that hold one variable.
"""

from math import ceil, e, factorial, sqrt
from typing import NamedTuple

from kvn_plasma.core.system import InteractionSystem


class Stability(NamedTuple):
    """The two limits on the evolution time. The paper's condition holds below both."""

    #: The limit that the KvN error sets, √2·Λ/(27·(C·N_x)²·c·m³).
    kvn: float
    #: The limit that the polynomial's error sets, √2·(R + 1)/(3e·C·N_x·c·m^(5/2)).
    qsvt: float

    @property
    def limit(self) -> float:
        """The longest evolution time that the condition allows."""
        return min(self.kvn, self.qsvt)


def stability(system: InteractionSystem, order: int, rescale: float, truncation: int) -> Stability:
    """Work out the limits on the time for a `system` at the given m, Λ and R."""
    coupling = system.largest_coupling
    c = system.connectivity
    return Stability(
        kvn=sqrt(2) * rescale / (27 * coupling**2 * c * order**3),
        qsvt=sqrt(2) * (truncation + 1) / (3 * e * coupling * c * order**2.5),
    )


def kvn_error_bound(system: InteractionSystem, order: int, rescale: float) -> float:
    """Return the paper's bound on the error of one amplitude of the normalised state.

    The bound is (C·N_x/Λ)^k + 2/(6^k·k!), with k = ⌈(m - 1)/3⌉. The paper leaves the constant of
    the first term unstated, and we take it as 1.
    """
    k = ceil((order - 1) / 3)
    return (system.largest_coupling / rescale) ** k + 2 / (6**k * factorial(k))

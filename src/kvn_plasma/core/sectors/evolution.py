"""Evolves the encoded state block by block, and adds the blocks up to the fields.

The one-particle amplitudes of the block with total wavevector k are the fields' Fourier mode k.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from kvn_plasma.core.chebyshev import StepFunction
from kvn_plasma.core.encoding import decode
from kvn_plasma.core.kernel import squared_norm
from kvn_plasma.core.recurrence import Recurrence
from kvn_plasma.core.sectors.block import Block
from kvn_plasma.core.sectors.level import Level
from kvn_plasma.core.sectors.waves import WaveBasis


class Evolved(NamedTuple):
    """What is kept of some blocks after their evolution. Each has a real and an imaginary half."""

    #: The one-particle amplitudes over (block, half, step, field). Each vector that was evolved is
    #: renormalised as if it were the whole state, and `fields` corrects that.
    amplitudes: np.ndarray
    #: Over (block, half): the logarithm of the initial squared norm, including that of the
    #: conjugate block at -k. In a complex block each half is given half of the squared norm.
    weights: np.ndarray
    #: Over (block, half, step): the log of what renormalising has divided the squared norm by.
    gains: np.ndarray

    @classmethod
    def joined(cls, parts: Iterable["Evolved"]) -> "Evolved":
        """Join the blocks of several results, in their order."""
        return cls(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))


class Evolution:
    """A function that evolves any one block of the encoded state.

    Args:
        waves: The equations between plane waves.
        order: m.
        rescale: Λ.
        carleman: Whether to leave out the terms that raise the particle number, and the encoding's
            zero-point part.
        step: One step, as a function of H.
        x: The N variables at step 0.
        wanted: The ascending numbers of the steps that are kept, each at least 1.
    """

    def __init__(
        self,
        waves: WaveBasis,
        order: int,
        rescale: float,
        carleman: bool,
        step: StepFunction,
        x: np.ndarray,
        wanted: np.ndarray,
    ) -> None:
        self._waves = waves
        self._rescale = rescale
        self._carleman = carleman
        self._wanted = wanted
        self._scale = 2 / step.radius
        self._recurrence = Recurrence(step)
        self._levels = [Level(waves, count, raising=not carleman) for count in range(1, order + 1)]
        self._one_particle = np.sqrt(2) * rescale * waves.analyse(x)

    def __call__(self, total: int) -> Evolved:
        """Evolve the block whose total wavevector has the index `total`."""
        steps = len(self._wanted)
        amplitudes = np.zeros((2, steps, self._waves.fields))
        weights = np.full(2, -np.inf)
        gains = np.zeros((2, steps))
        # The block at -k is this one's conjugate, unless it is this one.
        copies = 1 if total == self._waves.opposite[total] else 2
        halves_held = self._waves.halves
        block = Block(self._levels, total, self._rescale, self._scale)
        states = block.encode(self._one_particle, zero_point=not self._carleman)
        for number, state in enumerate(states):
            size = max(state.max(), -state.min())
            if not size:
                continue
            # A block's squared norm could leave the range of a float, so its peak is scaled to 1.
            state /= size
            halves = slice(number, number + halves_held)
            weights[halves] = 2 * np.log(size) + np.log(copies * squared_norm(state) / halves_held)
            legs = self._recurrence.evolve(block, state, self._wanted)
            read_by_leg, gains_by_leg = zip(*legs, strict=True)
            read = np.concatenate(read_by_leg).reshape(steps, halves_held, -1)
            amplitudes[halves] = size * read.swapaxes(0, 1)
            gains[halves] = np.concatenate(gains_by_leg)
        return Evolved(amplitudes[None], weights[None], gains[None])


def fields(
    waves: WaveBasis, totals: np.ndarray, evolved: Evolved, rescale: float
) -> Iterator[np.ndarray]:
    """Yield the N variables at each kept step, from all occupied blocks.

    Post-selection renormalises the whole state, and not each block. So each half's own
    renormalisation is undone, and the whole state's is applied. The whole state's gain in squared
    norm is the mean of the halves' gains, weighted by their initial squared norms.

    Args:
        waves: The basis of plane waves.
        totals: The index of each block's total wavevector, with one of each ±k.
        evolved: Those blocks, in the same order.
        rescale: Λ.
    """
    weights = evolved.weights[..., None]
    log_initial_square = logsumexp(weights, axis=(0, 1))
    whole_gain = logsumexp(weights + evolved.gains, axis=(0, 1)) - log_initial_square
    occupied = np.isfinite(weights)
    factors = np.exp(np.where(occupied, evolved.gains - whole_gain, 0) / 2)
    for step in range(len(whole_gain)):
        halves = evolved.amplitudes[:, :, step] * factors[:, :, step, None]
        amplitudes = halves[:, 0] + 1j * halves[:, 1]
        yield decode(waves.synthesise(totals, amplitudes), rescale)

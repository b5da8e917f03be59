from math import comb

import numpy as np
import pytest

from helpers import brute_force_state, occupations
from kvn_plasma.core.encoding import Encoder, decode, level_weights
from kvn_plasma.core.fock import FockSpace, labels_of, relabel


def appendix_b(n):
    modes, total = len(n), sum(n)
    if total == 0:
        return 0
    return comb(modes + total - 1, modes) + sum(
        comb(total - sum(n[k + 1 :]) - j + k - 1, k - 1)
        for k in range(1, modes)
        for j in range(n[k])
    )


@pytest.mark.parametrize(("modes", "order"), [(2, 5), (5, 3), (4, 4)])
def test_the_relabelling_is_the_papers(modes, order):
    space = FockSpace(modes, order)
    for index, n in enumerate(occupations(modes, order)):
        labels = tuple(np.repeat(np.arange(modes), n))
        assert appendix_b(n) == relabel(labels, modes) == index
        assert labels_of(index, modes) == labels
        assert space.index(np.array(labels, dtype=int).reshape(-1, 1)) == [index]
        assert tuple(space.labels(np.array([index]), len(labels))[:, 0]) == labels
    assert space.size == index + 1


def test_the_relabelling_inverts_beyond_64_bits():
    labels = (3, 10**11, 10**11, 10**12 - 1)
    assert relabel(labels, 10**12) > 2**64
    assert labels_of(relabel(labels, 10**12), 10**12) == labels


@pytest.mark.parametrize("rescale", [0.5, 1, 1e4])
def test_the_encoding_is_a_product_of_hermite_polynomials(rescale):
    x = np.array([0.3, -1.2, 0.0, 0.7])
    expected = brute_force_state(x, 4, rescale)
    state = Encoder(FockSpace(4, 4), rescale)(x)
    assert state == pytest.approx(expected)
    assert decode(state[1:5], rescale) == pytest.approx(x)
    assert level_weights(x, 4, rescale).sum() == pytest.approx(expected @ expected)


def test_thousands_of_variables_stay_in_range():
    state = Encoder(FockSpace(3000, 1), 1e4)(np.full(3000, 2.0))
    assert decode(state[1:], 1e4) == pytest.approx(2.0)

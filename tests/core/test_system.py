import numpy as np
import pytest

from helpers import random_sets
from kvn_plasma import InteractionSystem, KvnError


@pytest.mark.parametrize("seed", range(3))
def test_rhs_is_the_sum_of_definition_1(seed):
    sets, x = random_sets(seed), np.random.default_rng(seed).normal(size=4)
    expected = np.zeros(4)
    for indices, couplings in sets:
        for j, coupling in zip(indices, couplings, strict=True):
            expected[j] += coupling * np.prod([x[k] for k in indices if k != j])
    system = InteractionSystem(4, sets)
    assert system.rhs(x) == pytest.approx(expected)
    assert x @ system.rhs(x) == pytest.approx(0, abs=1e-13)
    differences = [(system.rhs(x + h) - system.rhs(x - h)) / 2e-6 for h in 1e-6 * np.eye(4)]
    assert system.jacobian(x).toarray() == pytest.approx(np.transpose(differences), abs=1e-8)


def test_a_set_given_twice_counts_once():
    system = InteractionSystem(2, [([0, 1], [1, -1]), ([1, 0], [3, -3])])
    assert system.connectivity == 1
    assert system.rhs([0, 1]) == pytest.approx([-2, 0])


@pytest.mark.parametrize("method", ["rhs", "jacobian"])
@pytest.mark.parametrize("state", [[1], [1, 2, 3]])
def test_a_state_of_another_length_is_refused(method, state):
    system = InteractionSystem(2, [([0, 1], [1, -1])])
    with pytest.raises(KvnError, match="must be 2 numbers"):
        getattr(system, method)(state)


@pytest.mark.parametrize(
    ("interactions", "message"),
    [
        ([([0, 1, 2], [1, 1, 1])], "sum to zero"),
        ([([0, 1, 1], [1, -1, 0])], "distinct"),
        ([([0, 1, 3], [1, -1, 0])], "0 to 2"),
        ([([0], [0])], "two or more"),
        ([([0.5, 1], [1, -1])], "integers"),
        ([([0, 1, 2], [1, -1])], "shape"),
        ([([0, 1, 2], [1, np.nan, 0])], "finite"),
        ([([0, 1, 2], [1j, -1j, 0])], "real"),
        ([([0, 1], [1, -1])], "2 is in none"),
        ([], "0 is in none"),
    ],
)
def test_what_breaks_definition_1_is_refused(interactions, message):
    with pytest.raises(KvnError, match=message):
        InteractionSystem(3, interactions)

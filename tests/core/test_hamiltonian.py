import numpy as np
import pytest

from helpers import brute_force_hamiltonian, problem_of, random_sets, sine
from kvn_plasma import InteractionSystem
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.core.neighbours import Neighbours
from kvn_plasma.qsvt.oracles import Oracles


@pytest.mark.parametrize("rescale", [1.0, 2.5])
@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_every_route_to_h_gives_the_brute_force_php(order, rescale):
    sets = random_sets(order)
    expected = brute_force_hamiltonian(4, sets, order, rescale)
    hamiltonian = Hamiltonian(InteractionSystem(4, sets), order, rescale)
    assert 1j * hamiltonian.matrix.toarray() == pytest.approx(expected, abs=1e-13)

    rows, columns, values = Neighbours(hamiltonian)(np.arange(len(expected)))
    by_neighbours, by_oracles = np.zeros((2, *expected.shape), dtype=complex)
    np.add.at(by_neighbours, (rows, columns), 1j * values)
    oracles = Oracles.of(hamiltonian)
    for column in range(len(expected)):
        for row, value in oracles.column(column):
            by_oracles[row, column] += value  # an entry given twice would show
    assert by_neighbours == pytest.approx(expected, abs=1e-13)
    assert by_oracles == pytest.approx(expected, abs=1e-13)

    assert hamiltonian.entries == np.count_nonzero(abs(expected) > 1e-13)
    assert hamiltonian.frobenius_norm == pytest.approx(np.linalg.norm(expected))
    assert hamiltonian.spectral_norm == pytest.approx(np.linalg.norm(expected, 2), rel=1e-11)
    assert hamiltonian.spectral_norm <= hamiltonian.norm_bound * (1 + 1e-12)


def test_a_plasma_on_three_points_whose_sets_coincide():
    problem = problem_of(sine(grid={"points": 3}, plasma={"density": "2 + x/2"}))
    n = 2 + (np.arange(3) - 1.5) / 2
    sets = [([j, 3 + j], np.array([-1, 1]) * np.sqrt(n[j] / 4)) for j in range(3)]
    for j in range(3):
        rate = 1 / (4 * np.sqrt(n[(j + 1) % 3]))
        sets.append(([j, (j + 1) % 3, (j + 2) % 3], [-rate, 0, rate]))
    expected = brute_force_hamiltonian(6, sets, 2, 1.0)
    assert 1j * problem.hamiltonian.matrix.toarray() == pytest.approx(expected, abs=1e-13)
    assert problem.encoding.alpha == pytest.approx(np.linalg.norm(expected))


@pytest.mark.parametrize("points", [[7], [3, 4], [3, 3, 3]])
def test_the_norm_bound_is_safe_and_not_wasteful(points):
    hamiltonian = problem_of(sine(grid={"points": points})).hamiltonian
    assert 1 <= hamiltonian.norm_bound / hamiltonian.spectral_norm < 2

"""The stencil circuit of seeded random lattices, against H as a matrix."""

from collections import defaultdict

import numpy as np
import pytest

from kvn_plasma import KvnError
from kvn_plasma.core.fock import labels_of
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.core.lattice import Lattice, Profile, Template
from kvn_plasma.core.sight import Sight
from kvn_plasma.core.system import InteractionSystem
from kvn_plasma.models.templates import sets_at
from kvn_plasma.qsvt.elementary.counts import Counts
from kvn_plasma.qsvt.elementary.paths import follow
from kvn_plasma.qsvt.encodings.stencil import StencilEncoding
from kvn_plasma.qsvt.stencil import Stencil
from scripts.analysis.query_check import block_error


def wavy(rng, shape):
    k, shift, mean = rng.integers(-2, 3, (2, len(shape))), rng.uniform(0, 6, 2), rng.normal()

    def at(cells):
        turns = np.tensordot(k / shape, cells, 1)
        return mean + sum(np.cos(2 * np.pi * t + s) for t, s in zip(turns, shift, strict=True))

    return Profile("equations.f", mean, at, lambda: Sight(shape, ""))


def random_lattice(rng, shape, fields, count, reach, profiles=0):
    """Couplings recur, so that terms share branches, and so do sets, in another order."""
    templates, choices = [], [None, *(wavy(rng, shape) for _ in range(profiles))]
    steps = rng.integers(-reach, reach + 1, (3, len(shape))) * (rng.random((3, len(shape))) < 0.8)
    while len(templates) < count:
        size, c = int(rng.integers(2, 4)), float(rng.choice([1, -1, 0.5, rng.normal()]))
        members = rng.integers(fields, size=size)
        offsets = steps[rng.integers(3, size=size)] * rng.choice([1, -1])
        if len(np.unique(np.c_[members, offsets % np.array(shape, int)], axis=0)) < size:
            continue
        couplings = np.array([c, -c, 0] if size == 2 or rng.random() < 0.5 else [c, 1, -1 - c])
        profile = choices[rng.integers(len(choices))]
        for order in [np.arange(size), rng.permutation(size)][: 1 + (rng.random() < 0.2)]:
            parts = (members[order], offsets[order], couplings[order])
            own, places, rates = (part.tolist() for part in parts)
            templates.append(Template((*own,), (*map(tuple, places),), (*rates,), profile))
    return Lattice(shape, fields, tuple(templates))


def hamiltonian_of(lattice, order):
    cells = np.indices(lattice.shape).reshape(len(lattice.shape), lattice.cells)
    sets = [sets_at(template, cells, lattice.shape) for template in lattice.templates]
    sets += [((j, j + 1), (0, 0)) for j in range(lattice.size - 1)]  # none may be in no set
    return Hamiltonian(InteractionSystem(lattice.size, sets), order, 0.7)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("shape", "fields", "order", "count", "reach", "profiles"),
    [
        ((), 3, 3, 3, 0, 0),
        ((), 8, 2, 12, 0, 0),
        ((), 5, 2, 9, 0, 0),
        ((5,), 1, 2, 4, 2, 0),
        ((4,), 2, 2, 5, 3, 0),
        ((2, 3), 1, 2, 4, 1, 0),
        ((4,), 1, 2, 3, 1, 1),
        ((16,), 3, 1, 14, 12, 2),
        ((3, 4), 2, 1, 8, 2, 2),
    ],
)
def test_a_query_is_a_hermitian_unitary_that_holds_h(
    seed, shape, fields, order, count, reach, profiles
):
    lattice = random_lattice(np.random.default_rng(seed), shape, fields, count, reach, profiles)
    encoding = StencilEncoding(hamiltonian_of(lattice, order), lattice=lattice)
    assert block_error(encoding) < 1e-12
    assert encoding.defect() < 1e-12


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("shape", "fields", "order", "count", "reach", "profiles"),
    [
        ((), 40, 2, 40, 0, 0),
        ((32,), 1, 2, 8, 12, 0),
        ((27,), 2, 2, 8, 12, 0),
        ((28,), 4, 2, 8, 12, 1),
        ((16, 3), 3, 2, 10, 6, 0),
        ((3, 4, 5), 2, 2, 6, 2, 1),
        ((9,), 2, 3, 4, 4, 0),
        ((4,), 1, 4, 3, 1, 0),
    ],
)
def test_a_query_too_wide_to_simulate_gives_the_columns_of_h(
    seed, shape, fields, order, count, reach, profiles
):
    rng = np.random.default_rng(seed)
    lattice = random_lattice(rng, shape, fields, count, reach, profiles)
    stencil, matrix = Stencil(lattice, order, 0.7), hamiltonian_of(lattice, order).matrix
    registers, entries = stencil.registers, matrix.tocoo()
    # Few of the entries change the number of particles, so one is picked from the first rows.
    picks = [rng.integers(entries.nnz), rng.choice(np.flatnonzero(entries.row <= lattice.size))]
    joining = np.flatnonzero((entries.row <= lattice.size) & (entries.col > lattice.size))
    for column in {*entries.col[picks], *entries.col[joining[:1]], *entries.row[joining[-1:]]}:
        after = follow([stencil.query()], registers.state(labels_of(int(column), lattice.size)))
        block = defaultdict(complex, {k: v for k, v in after.items() if k < 2**registers.qubits})
        for n in np.flatnonzero(entries.col == column):
            row = registers.state(labels_of(int(entries.row[n]), lattice.size))
            for index, amplitude in row.items():
                block[index] -= 1j * entries.data[n] * amplitude / stencil.alpha
        assert max(map(abs, block.values())) < 1e-12


def test_sets_that_cancel_cost_nothing():
    there, back = (Template((0, 0), ((0,), (n,)), (1.0, -1.0)) for n in (1, -1))
    other = Template((0, 1), ((0,), (0,)), (3.0, -3.0))
    assert Stencil(Lattice((8,), 2, (there, back, other)), 1, 1).alpha == 3
    assert Stencil(Lattice((8,), 2, (there, there)), 1, 1).alpha == 4


def test_branches_share_their_adders():
    def per_bit(count):
        sets = (Template((0, n), ((0,), (1,)), (n, -n)) for n in range(1, count + 1))
        lattice = Lattice((), 9, tuple(sets))
        stencils = (Stencil(lattice._replace(shape=(2**bits,)), 1, 1) for bits in (10, 11))
        fewer, more = (Counts.of([s.query()], s.qubits).toffoli for s in stencils)
        return more - fewer

    assert per_bit(1) == per_bit(8) == 2


@pytest.mark.parametrize("order", [1, 2, 3])
def test_a_set_of_four_variables_is_declined(order):
    lattice = Lattice((), 4, (Template((0, 1, 2, 3), ((),) * 4, (1.0, -1.0, 0, 0)),))
    with pytest.raises(KvnError, match=r"quadratic equations.* degree 3"):
        Stencil(lattice, order, 1)

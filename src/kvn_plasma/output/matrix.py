"""H as a file that `scipy.sparse.load_npz` opens. docs/api.md lists its other arrays."""

from pathlib import Path

import numpy as np

from kvn_plasma.case.model import Case
from kvn_plasma.core.encoding import Encoder
from kvn_plasma.core.fock import FockSpace
from kvn_plasma.core.hamiltonian import Hamiltonian
from kvn_plasma.routes.plan import build_for_matrix
from kvn_plasma.support.files import atomic


def _basis(space: FockSpace) -> np.ndarray:
    """List, with a row for each state, the variables that its particles are in, padded with -1."""
    basis = np.full((space.size, space.order), -1, dtype=np.int32)
    every_state = np.arange(space.size, dtype=space.index_type)
    for states, labels in space.levels(every_state):
        particles = len(labels)
        basis[states, :particles] = labels.T
    return basis


def write_hamiltonian(case: Case, path: Path) -> None:
    """Write the H of a `case` to `path`, with its basis and its initial state.

    Raises:
        KvnError: If H does not fit in memory, or the file cannot be written.
    """
    problem = build_for_matrix(case)
    model = problem.model
    # Not the problem's own H, which renumbers the variables of a large case.
    hamiltonian = Hamiltonian(problem.system, case.kvn.order, problem.rescale)
    matrix = hamiltonian.matrix.sorted_indices()
    encode = Encoder(hamiltonian.space, problem.rescale)
    with atomic(path) as partial, partial.open("wb") as file:
        np.savez(
            file,
            # What `scipy.sparse.save_npz` writes. The library holds A = -iH.
            format=b"csr",
            shape=matrix.shape,
            data=1j * matrix.data,
            indices=matrix.indices,
            indptr=matrix.indptr,
            _is_array=True,
            # What a user needs to make sense of it.
            basis=_basis(hamiltonian.space),
            initial=encode(problem.initial),
            rescale=problem.rescale,
            fields=model.row_fields,
            points=model.shape,
            scales=model.scales.ravel(),
            background=model.uniform(model.background),
        )

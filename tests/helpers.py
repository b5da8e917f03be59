"""Small systems and cases, and brute-force references that share no code with the library."""

import itertools
from functools import reduce
from pathlib import Path

import numpy as np
from scipy import sparse

from kvn_plasma import InteractionSystem
from kvn_plasma.case.load import resolve
from kvn_plasma.case.overrides import merge
from kvn_plasma.routes.circuit import CircuitRoute
from kvn_plasma.routes.plan import build_problem
from kvn_plasma.trajectory import trajectory_of

ROOT = Path(__file__).parents[1]
CASES = ROOT / "config" / "cases"

SINE = {
    "grid": {"points": [5]},
    "plasma": {"mass": 4},
    "initial": {"u_x": "0.6*sin(2*pi*x/Lx) + 0.1", "E_x": "0.2*cos(2*pi*x/Lx)"},
    "time": {"tau": 1, "steps": 6},
}


def sine(**changes):
    return merge(SINE, changes)


def problem_of(case):
    return build_problem(resolve(case))


def circuit_of(problem):
    return CircuitRoute(problem, "qsvt").circuit


def random_sets(seed, size=4, widths=(2, 2, 3, 3, 4)):
    rng = np.random.default_rng(seed)
    sets = []
    for width in widths:
        couplings = rng.normal(size=width)
        sets.append((rng.choice(size, width, replace=False), couplings - couplings.mean()))
    return sets + [([k, k + 1], [0.3, -0.3]) for k in range(size - 1)]


def random_system(seed, size=4, widths=(2, 2, 3, 3, 4)):
    return InteractionSystem(size, random_sets(seed, size, widths))


def occupations(modes, order):
    """All states, sorted by the order that Appendix B defines."""
    states = [n for n in itertools.product(range(order + 1), repeat=modes) if sum(n) <= order]
    return sorted(states, key=lambda n: (sum(n), n[::-1]))


def brute_force_hamiltonian(size, sets, order, rescale):
    """P H P, with x and k on each mode cut off well above the order."""
    levels = order + 3
    a = np.diag(np.sqrt(np.arange(1, levels)), 1)
    x, k = (a + a.T) / np.sqrt(2), 1j * (a.T - a) / np.sqrt(2)
    total = 0
    for indices, couplings in sets:
        for j, coupling in zip(indices, couplings, strict=True):
            factors = [k if n == j else x if n in indices else np.eye(levels) for n in range(size)]
            total += (
                coupling
                / rescale ** (len(indices) - 2)
                * reduce(sparse.kron, map(sparse.csr_array, factors)).tocsr()
            )
    kept = [np.ravel_multi_index(n, [levels] * size) for n in occupations(size, order)]
    return total[kept][:, kept].toarray()


def brute_force_state(x, order, rescale):
    from scipy.special import eval_hermite, factorial

    n = np.array(occupations(len(x), order))
    return (eval_hermite(n, rescale * x) / np.sqrt(2.0**n * factorial(n))).prod(axis=1)


def by_scipy(case, like):
    """The exact solution at the times of `like`, with the whole B among the variables."""
    from scipy.integrate import solve_ivp

    model = problem_of(merge(case.model_dump(), {"kvn": {"background": "none"}})).model
    x, time = model.initial_state, like.time.values
    accuracy = {"rtol": 1e-8, "atol": 1e-12 * abs(x).max()}
    rhs = model.system.rhs
    states = solve_ivp(lambda _, x: rhs(x), (0, time[-1]), x, "DOP853", time, **accuracy).y.T
    return trajectory_of(model, states, like.step.values, {"dt": like.attrs["dt"]})

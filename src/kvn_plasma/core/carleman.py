"""Carleman linearisation, as the limit of KvN for a large Λ.

On K particles the state scales as Λ^K, so against that scale a term that creates c particles
fades as Λ^(2 - 2c). Only terms with c = 1 remain, and the Hermite polynomials become monomials.
"""

from functools import cached_property

import numpy as np

from kvn_plasma.core.hamiltonian import Hamiltonian, LadderTerms, ladder_terms


class Carleman(Hamiltonian):
    """The Carleman hierarchy cut at order m, in the Fock basis.

    It takes the arguments of `Hamiltonian`, and its results do not depend on `rescale`.

    Its A is not antisymmetric. But it is block triangular with antisymmetric diagonal blocks, so
    its spectrum is imaginary and the same Chebyshev series serve it.
    """

    @cached_property
    def terms(self) -> list[LadderTerms]:
        """The ladder terms of the KvN Hamiltonian that create exactly one particle."""
        all_terms = ladder_terms(self.system, self.space.order, self.rescale)
        return [terms for terms in all_terms if len(terms.created) == 1]

    def table(self, x: np.ndarray) -> np.ndarray:
        """Return the monomials (√2·Λ·x)^n/√n!, over (occupation n from 0 to m, variable)."""
        occupations = np.arange(1, self.space.order + 1)
        ratios = np.sqrt(2 / occupations)[:, None] * (self.rescale * x)
        return np.vstack([np.ones(len(x)), ratios.cumprod(axis=0)])

"""The routes: each is one way to make a method's steps.

A new route is a file here, and a line in `ROUTES`. `plan.py` chooses among them.
"""

from kvn_plasma.routes.base import Route
from kvn_plasma.routes.circuit import CircuitRoute
from kvn_plasma.routes.full_space import FullSpaceRoute
from kvn_plasma.routes.local_rows import LocalRowsRoute
from kvn_plasma.routes.rk4 import Rk4Route
from kvn_plasma.routes.sectors import SectorsRoute
from kvn_plasma.routes.spectral import SpectralRoute
from kvn_plasma.routes.upwind import UpwindRoute

#: Of those that serve a method, the first that is `preferred` is taken, or else the fastest.
ROUTES: list[type[Route]] = [
    Rk4Route,
    UpwindRoute,
    SpectralRoute,
    CircuitRoute,
    LocalRowsRoute,
    FullSpaceRoute,
    SectorsRoute,
]

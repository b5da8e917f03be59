"""Koopman-von Neumann and QSVT simulation of plasma fluids.

The names below are the public interface, and stay stable. Submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from kvn_plasma.errors import KvnError, KvnWarning
from kvn_plasma.support.old_folders import refuse_old_folder

refuse_old_folder()

if TYPE_CHECKING:
    from kvn_plasma.accuracy.error_budget import error_budget
    from kvn_plasma.accuracy.fields import field_errors, relative_error
    from kvn_plasma.case.load import load_case
    from kvn_plasma.cli.scaffold import snakefile
    from kvn_plasma.core.system import InteractionSystem
    from kvn_plasma.output.export import export_case
    from kvn_plasma.output.fields import plot_trajectory
    from kvn_plasma.pricing.price import price_case
    from kvn_plasma.search.tuning import tune_case
    from kvn_plasma.simulate import run_case, solve
    from kvn_plasma.trajectory import open_trajectory, scaled_state

__all__ = [
    "InteractionSystem",
    "KvnError",
    "KvnWarning",
    "error_budget",
    "export_case",
    "field_errors",
    "load_case",
    "open_trajectory",
    "plot_trajectory",
    "price_case",
    "relative_error",
    "run_case",
    "scaled_state",
    "snakefile",
    "solve",
    "tune_case",
]

# Imported on first use, so that each of the workflow's many short jobs loads only what it needs.
_MODULES = {
    "InteractionSystem": "core.system",
    "error_budget": "accuracy.error_budget",
    "export_case": "output.export",
    "field_errors": "accuracy.fields",
    "load_case": "case.load",
    "open_trajectory": "trajectory",
    "price_case": "pricing.price",
    "plot_trajectory": "output.fields",
    "relative_error": "accuracy.fields",
    "run_case": "simulate",
    "scaled_state": "trajectory",
    "snakefile": "cli.scaffold",
    "solve": "simulate",
    "tune_case": "search.tuning",
}


def __getattr__(name: str) -> Any:
    """Import a public name when it is first used."""
    if name not in _MODULES:
        raise AttributeError(f"module 'kvn_plasma' has no attribute {name!r}")
    return getattr(import_module(f"kvn_plasma.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    """List the public names, whether or not they are imported yet."""
    return __all__

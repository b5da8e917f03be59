"""Gathers the report's topics: the files of this folder, which are found by themselves.

A topic may define any of these:

- `STUDIES`: a `Study` for each of its scripts in scripts/studies/, by the script's name.
- `FIGURES`: a `Figures` for each of its scripts in scripts/figures/, likewise.
- `TABLES`: the names of those tables of its studies that are written to results/tables/.
- `Settings`: a `Section` with the keys that it adds to config/config.yaml.
"""

from importlib import import_module
from pkgutil import iter_modules

from kvn_plasma.case.validation import Section
from planning.entries import Figures, Study

STUDIES: dict[str, Study] = {}
FIGURES: dict[str, Figures] = {}
TABLES: list[str] = []
#: The `Settings` of each topic that has any.
SETTINGS: list[type[Section]] = []

for _module in iter_modules(__path__):
    _topic = import_module(f"{__name__}.{_module.name}")
    STUDIES |= getattr(_topic, "STUDIES", {})
    FIGURES |= getattr(_topic, "FIGURES", {})
    TABLES += getattr(_topic, "TABLES", [])
    if hasattr(_topic, "Settings"):
        SETTINGS.append(_topic.Settings)

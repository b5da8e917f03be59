"""The topic of equations beyond the paper's: a fluid whose density evolves, and the examples'."""

from pydantic import Field

from kvn_plasma.case.validation import Count, Document, Positive, Section
from planning.entries import Study

#: The examples that have equations of their own.
EXAMPLES = ["euler_top", "burgers", "kdv_soliton", "spin_wave", "warm_plasma"]

STUDIES = {
    "density": Study(cases=["case_a", "case_b", "case_c"], settings="density"),
    "equations": Study(
        files=[f"config/examples/{name}.yaml" for name in EXAMPLES], settings="other_equations"
    ),
}
TABLES = ["density_scan", "case_budgets", "equations"]


class Priced(Section):
    """The settings of a price, which both studies have."""

    #: The readout's standard error, as a share of the number's largest size.
    error: Positive
    #: The price is at the Λ that adds this relative error.
    rescale_error: Positive


class DensitySettings(Priced):
    """The settings of the study of the frozen and the evolving density against the true fluid."""

    #: The amplitudes of the wave at which they are compared.
    amplitudes: list[Positive] = Field(min_length=2)
    #: The amplitude of the wave that is priced, and the points of its grid.
    priced: Positive
    points: Count


class OtherEquations(Priced):
    """The settings of the study of `EXAMPLES`."""

    #: By example, case keys for the whole study.
    overrides: dict[str, Document]
    #: By example, case keys that shrink it until its circuit can be simulated.
    in_qulacs: dict[str, Document]


class Settings(Section):
    """This topic's keys of config.yaml."""

    density: DensitySettings
    other_equations: OtherEquations

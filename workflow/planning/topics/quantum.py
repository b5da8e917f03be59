"""The topic of the circuit: its readout, its costs, and its race against classical methods."""

from typing import Annotated, Literal

from pydantic import Field

from kvn_plasma.case.validation import Count, Positive, Section
from planning.entries import Figures, Study

STUDIES = {
    "readout": Study(cases=["case_b"], settings="readout"),
    "costs": Study(
        cases=["case_a", "case_b", "case_c", "case_d", "quantum_sparse_access"], settings="costs"
    ),
    "gates": Study(cases=["quantum_stencil", "case_d"], settings="estimation"),
    "price": Study(cases=["case_a", "case_b", "case_c", "case_d"], settings="price"),
    "law": Study(studies=["recorded"], settings="price"),
    "race": Study(studies=["recorded"], settings="race"),
}
FIGURES = {
    "quantum": Figures(
        names=["quantum_readout", "quantum_complexity", "quantum_rescale", "quantum_advantage"],
        studies=["readout", "price", "law", "race"],
    ),
    "gates": Figures(
        names=["quantum_query", "quantum_estimation"], cases=["quantum_stencil"], studies=["gates"]
    ),
}
TABLES = [
    "resources",
    "gate_counts",
    "complexity",
    "stencil_runs",
    "prices",
    "price_scaling",
    "rescale_law",
    "race",
]

#: A grid's number of axes, and its points along each.
Grid = tuple[Literal[1, 2, 3], Annotated[Count, Field(ge=8)]]
#: A size of the race: how many of the shortest waves fit along a side of the cube.
Size = Annotated[Count, Field(ge=2)]


class ReadoutSettings(Section):
    """The settings of the study of a readout with a finite number of shots."""

    #: The time at which the state is read, and the number of the variable that is read.
    time: Positive
    variable: int
    #: The numbers of shots that are tried, and how often each is repeated.
    shots: list[Count]
    repeats: Count
    #: The standard error that is priced.
    error: Positive


class Costs(Section):
    """The settings of the tables of the paper's own counts."""

    #: The target error.
    error: Positive


class Estimation(Section):
    """The settings of the amplitude estimation of one variable of Case B."""

    #: The points of the grid, and the number of the variable.
    points: Count
    variable: int
    #: The uses of the circuit in one estimate that are tried, and how often each is repeated.
    deepest: list[Count]
    repeats: Count


class Price(Section):
    """The settings of the prices from end to end, and of the test of the law of Λ."""

    error: Positive
    #: The amplitude of the sine in the unit box, and its end time.
    amplitude: Positive
    time: Positive
    #: The Λ at which the law is tested.
    rescale: Positive
    #: The grids that it is tested on. Only the target `large_race` runs the large ones.
    grids: list[Grid] = Field(min_length=1)
    large_grids: list[Grid]


class Race(Section):
    """The settings of the race against classical methods."""

    sizes: list[Size]
    #: Only `large_race` runs these. The last is the far point, which is left out of the fits.
    large_sizes: list[Size] = Field(min_length=3)
    #: The large sizes whose predicted answer is checked by a real KvN run.
    checked_sizes: list[Size]
    #: The RMS speed times the largest wavenumber times the duration.
    strength: Positive
    #: The amplitude of the density's cosine.
    contrast: Positive = Field(lt=1)
    #: The target, as a share of the answer's nonlinear part.
    error: Positive
    #: The assumed speed of the classical machine.
    operations_per_second: Positive


class Settings(Section):
    """This topic's keys of config.yaml."""

    readout: ReadoutSettings
    costs: Costs
    estimation: Estimation
    price: Price
    race: Race

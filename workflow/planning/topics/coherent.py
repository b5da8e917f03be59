"""The topic of where the coherent algorithm works, and of the large runs."""

from kvn_plasma.case.validation import Count, Number, Positive, Section
from planning.entries import Figures, Study

#: Case D, and the study that takes its background out.
CASE_D = ["case_d", "study_background"]
#: The recorded results of the opt-in targets.
RECORDS = [
    f"config/recorded/{target}.csv" for target in ("showcase", "large_circuit", "large_race")
]

STUDIES = {
    "background": Study(cases=CASE_D, settings="shear"),
    "coherent": Study(cases=["case_b"], settings="coherent"),
    "recorded": Study(files=[*RECORDS, "config/showcase/wave_128.yaml"]),
}
FIGURES = {
    "coherent": Figures(
        names=["coherent_background", "coherent_carleman", "coherent_map"],
        cases=CASE_D,
        studies=["background", "coherent"],
        settings="shear",
    ),
}
TABLES = ["coherent_map"]


class CoherentSettings(Section):
    """The settings of the study of Case B under the coherent protocol."""

    #: The values of m.
    orders: list[Count]
    #: The time at which KvN is compared with Carleman linearisation, and the values of Λ.
    limit_time: Positive
    limit_rescales: list[Positive]
    #: The amplitudes and the values of Λ in the map of the time within `error`.
    amplitudes: list[Positive]
    rescales: list[Positive]
    #: The map's runs are sampled `steps` times, `step`/amplitude apart.
    step: Positive
    steps: Count
    error: Positive


class Settings(Section):
    """This topic's keys of config.yaml."""

    coherent: CoherentSettings
    #: For each of the showcase's shear flows, the times between which its growth rate is fitted.
    showcase_windows: dict[str, tuple[Number, Number]]

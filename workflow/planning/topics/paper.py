"""The topic of the paper's own cases, and of the ledger of its claims."""

from pydantic import Field

from kvn_plasma.case.validation import Number, Positive, Section
from planning.entries import Figures, Study

CASES_1D = ["case_a", "case_b", "case_b_published", "case_c", "case_c_published"]
CASES_2D = ["case_d", "case_d_published"]

STUDIES = {
    "paper": Study(cases=[*CASES_1D, "study_truncation"]),
    "bounds": Study(cases=["case_a", "case_b", "case_c", *CASES_2D, "study_rescale"]),
    "refinement": Study(cases=["study_convergence", "study_refinement"]),
    "shear": Study(cases=[*CASES_2D, "study_shear"], settings="shear"),
    "windows": Study(cases=[*CASES_2D, "study_control"], settings="shear"),
}
FIGURES = {
    "paper_1d": Figures(
        names=[
            "fig1_circuit",
            "fig2_oscillation",
            "fig3_order",
            "fig3_order_text",
            "fig4_grid",
            "fig4_grid_text",
        ],
        cases=CASES_1D,
    ),
    "paper_2d": Figures(
        names=[
            "fig5_velocity",
            "fig5_velocity_text",
            "fig6_growth",
            "fig6_growth_text",
            "shear_control",
        ],
        cases=[*CASES_2D, "study_control"],
        settings="shear",
    ),
    "studies": Figures(
        names=[
            "study_order",
            "study_truncation",
            "study_rescale",
            "study_interval",
            "study_refinement",
            "study_density",
        ],
        cases=["case_b", "study_truncation", "study_rescale", "study_interval", "study_refinement"],
        studies=["bounds", "refinement", "density"],
    ),
    "shear": Figures(
        names=["shear_theory", "shear_growth", "shear_vorticity"],
        animations=["shear_vorticity"],
        cases=["study_shear"],
        studies=["shear"],
        settings="shear",
    ),
}
TABLES = [
    "claims",
    "parameters",
    "errors",
    "engines",
    "growth_theory",
    "growth_fits",
    "growth_windows",
]


class Windows(Section):
    """Windows of time for a fit: each of the `starts` with each of the `ends`."""

    starts: list[Number] = Field(min_length=1)
    ends: list[Number] = Field(min_length=1)


class ShearSettings(Section):
    """The settings of the studies and the figures of Case D's shear flow."""

    #: The steps of Fig. 5.
    snapshots: list[int]
    #: The flow and the wavevector, as the paper quotes them.
    flow: Number
    wavevector: tuple[Number, Number]
    #: The line in its Fig. 6 is `quoted_amplitude`·exp(`quoted_rate`·t).
    quoted_amplitude: Positive
    quoted_rate: Number
    #: By name, the times between which growth is fitted.
    windows: dict[str, tuple[Number, Number]]
    #: The windows that Fig. 6's "initial stage" may be, since the paper does not say.
    initial_stage: Windows


class Settings(Section):
    """This topic's keys of config.yaml."""

    shear: ShearSettings

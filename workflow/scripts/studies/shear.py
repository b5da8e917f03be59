"""How fast does Case D's shear flow grow, by linear theory and in the runs?

The paper quotes a rate for the Kelvin-Helmholtz instability (its Sec. IV D), from an analysis that
it does not show, so several are tried. paper/studies.typ reports the result.
"""

from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from kvn_plasma import scaled_state
from kvn_plasma.models.plasma.model import PlasmaModel
from kvn_plasma.models.plasma.stencil import Rates
from kvn_plasma.trajectory import case_of
from planning.topics.paper import ShearSettings
from scripts.analysis.facts import Facts, prefixed
from scripts.analysis.shear_measures import envelope_rate, growth_rate, roll_up
from scripts.analysis.shear_theory import U_X, GrowthSpectrum, frozen_growth, plane_wave_growth
from scripts.job import Job, run_script
from scripts.tables.columns import Row

#: The wavenumbers up to 1 that are searched on each axis. The paper's k lies among them.
UP_TO_ONE = np.linspace(0, 1, 101)
#: The wavenumbers up to that of the grid's shortest wave, which are searched and mapped.
UP_TO_PI = np.linspace(0, np.pi, 80)
#: Each linear analysis, by the name of its fact, with the words that the table has for it.
ANALYSES = {
    "physical": "plane wave at the paper's k, physical equations",
    "scaled": "the same, scaled equations",
    "discrete": "the same, discrete equations",
    "flipped": "physical equations, u × B reversed",
    "swapped": "physical equations, k_x and k_y exchanged",
    "unit": "physical equations, largest for k_x, k_y from 0 to 1",
    "zone": "physical equations, largest for k_x, k_y from 0 to π",
    "band": "discrete system frozen at the published band",
    "band_stated": "the same, at the grid's k_x nearest the paper's",
    "band_uniform": "the same, at k_x = 0 alone",
    "band_text": "discrete system frozen at the text's band",
    "band_flipped": "published band, u × B reversed",
}


class LinearTheory(NamedTuple):
    """The growth rates that linear theory gives."""

    #: The rate by each of the `ANALYSES`.
    rates: dict[str, float]
    #: A plane wave's rate over (k_x, k_y) of `UP_TO_PI`, by the kind of its equations.
    maps: dict[str, np.ndarray]
    #: The rates about each band.
    spectra: dict[str, GrowthSpectrum]


def band_growth(trajectory: xr.Dataset, flow: float) -> GrowthSpectrum:
    """Find the growth rates about a run's initial band, of speed ±`flow`, without its wave."""
    model = PlasmaModel(case_of(trajectory))
    base = model.initial_fields.copy()
    base[U_X] = flow * np.sign(base[U_X])
    return frozen_growth(model, (base * model.scales).ravel())


def linear_theory(bands: dict[str, xr.Dataset], settings: ShearSettings) -> LinearTheory:
    """Carry out all the `ANALYSES`.

    Args:
        bands: A run from each initial band: the published "band", "band_text" as the text has it,
            and "band_flipped", which is the published one with u × B reversed.
        settings: The paper's flow and wavevector.
    """
    flow = settings.flow
    paper_kx, paper_ky = settings.wavevector
    constants = Rates.of(case_of(bands["band"]))
    flipped_constants = Rates.of(case_of(bands["band_flipped"]))
    # B_z is the last field, and it starts uniform.
    field = scaled_state(bands["band"])[0, -1]

    def plane_wave(kx: ArrayLike, ky: ArrayLike, equations: str = "physical") -> np.ndarray:
        return plane_wave_growth(constants, flow, field, kx, ky, equations)

    maps = {
        equations: plane_wave(UP_TO_PI[:, None], UP_TO_PI, equations)
        for equations in ("physical", "discrete")
    }
    spectra = {name: band_growth(trajectory, flow) for name, trajectory in bands.items()}
    band = spectra["band"]
    nearest_kx = np.argmin(abs(band.wavenumbers - paper_kx))
    found = {
        "physical": plane_wave(paper_kx, paper_ky),
        "scaled": plane_wave(paper_kx, paper_ky, "scaled"),
        "discrete": plane_wave(paper_kx, paper_ky, "discrete"),
        "flipped": plane_wave_growth(
            flipped_constants, flow, field, paper_kx, paper_ky, "physical"
        ),
        "swapped": plane_wave(paper_ky, paper_kx),
        "unit": plane_wave(UP_TO_ONE[:, None], UP_TO_ONE),
        "zone": maps["physical"],
        "band": band.rates,
        "band_stated": band.rates[nearest_kx],
        "band_uniform": band.rates[0],
        "band_text": spectra["band_text"].rates,
        "band_flipped": spectra["band_flipped"].rates,
    }
    largest = {name: rates.max() for name, rates in found.items()}
    return LinearTheory(largest, maps, spectra)


def measured_growth(trajectory: xr.Dataset, settings: ShearSettings) -> Row:
    """Fit a run's growth rates, and measure its peak, its norm's growth and its roll-up."""
    windows = settings.windows
    row = {f"{name}_rate": growth_rate(trajectory, window) for name, window in windows.items()}
    row["envelope_rate"] = envelope_rate(trajectory, windows["early"])
    row["peak_u_y"] = float(abs(trajectory["u_y"]).max())
    norms = np.linalg.norm(scaled_state(trajectory), axis=1)
    row["norm_growth"] = norms.max() / norms[0]
    row["roll_up"] = roll_up(trajectory, settings.snapshots[-1])
    return row


def _all_runs(job: Job, settings: ShearSettings) -> tuple[Facts, list[Row]]:
    """Give the `measured_growth` of every trajectory of the three shear flows."""
    facts: Facts = {}
    rows = []
    for case in ("study_shear", "case_d", "case_d_published"):
        for name, run in job.runs(case).items():
            for method, trajectory in run.items():
                if name == "reencode" and method in ("rk4", "upwind"):
                    continue  # the same as in the coherent run
                row = measured_growth(trajectory, settings)
                facts |= prefixed(f"{case}.{name}.{method}", row)
                protocol = trajectory.attrs.get("protocol")
                rows.append({"case": case, "method": method, "protocol": protocol, **row})
    return facts, rows


def _settings_facts(settings: ShearSettings, dt: float) -> Facts:
    """Give the settings that the report cites. The snapshots' steps, of `dt`, become times."""
    facts = {}
    for number, step in enumerate(settings.snapshots):
        facts[f"snapshot{number}"] = step * dt
    for name, (start, end) in settings.windows.items():
        facts[f"{name}.0"] = start
        facts[f"{name}.1"] = end
    facts["quoted_rate"] = settings.quoted_rate
    facts["quoted_amplitude"] = settings.quoted_amplitude
    return facts


def main(job: Job) -> None:
    """Write the rates by theory and those fitted to the runs, each as a table and as facts."""
    settings = ShearSettings(**job.params.settings)
    text_run = job.runs("case_d")["coherent"]["rk4"]
    published_run = job.runs("case_d_published")["main"]["rk4"]
    bands = {
        "band": job.runs("study_shear")["coherent"]["rk4"],
        "band_text": text_run,
        "band_flipped": published_run,
    }
    theory = linear_theory(bands, settings)
    theory_rows = []
    for name, words in ANALYSES.items():
        rate = theory.rates[name]
        off_quoted = rate - settings.quoted_rate
        theory_rows.append({"analysis": words, "growth_rate": rate, "off_quoted": off_quoted})

    run_facts, run_rows = _all_runs(job, settings)
    facts = prefixed("growth", theory.rates)
    facts |= prefixed("shear", run_facts)
    facts |= prefixed("shear", _settings_facts(settings, published_run.attrs["dt"]))
    facts["shear.seed_roll_up"] = roll_up(text_run, 0)
    facts["growth.share_of_largest"] = theory.rates["physical"] / theory.rates["unit"]
    facts["growth.swapped_share_of_largest"] = theory.rates["swapped"] / theory.rates["unit"]
    job.write(
        {
            "facts": facts,
            "tables": {"growth_theory": theory_rows, "growth_fits": run_rows},
            "wavenumbers": UP_TO_PI,
            "maps": theory.maps,
            "spectra": theory.spectra,
        }
    )


if __name__ == "__main__":
    run_script(main, globals())

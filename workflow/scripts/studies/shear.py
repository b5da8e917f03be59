"""Kelvin-Helmholtz: growth rates from linear theory and from the runs."""

from typing import Any

import numpy as np
import xarray as xr

from kvn_plasma import scaled_state
from kvn_plasma.models.plasma.model import PlasmaModel
from kvn_plasma.models.plasma.stencil import Rates
from kvn_plasma.trajectory import case_of
from scripts.analysis.shear import frozen_growth, plane_wave_growth
from scripts.analysis.shear_measures import envelope_rate, growth_rate, roll_up
from scripts.job import Job, run_script


def band_growth(trajectory: xr.Dataset, flow: float) -> tuple[np.ndarray, np.ndarray]:
    """About the initial state without its perturbation."""
    model = PlasmaModel(case_of(trajectory))
    base = model.initial_fields.copy()
    base[0] = flow * np.sign(base[0])
    return frozen_growth(model, (base * model.scales).ravel())


def theory(job: Job) -> dict[str, Any]:
    flow, (kx, ky) = job.params.settings["flow"], job.params.settings["wavevector"]
    bands = {
        "band": job.runs("study_shear")["coherent"]["rk4"],
        "band_text": job.runs("case_d")["coherent"]["rk4"],
        "band_flipped": job.runs("case_d_published")["main"]["rk4"],
    }
    rates, flipped = (Rates.of(case_of(bands[name])) for name in ("band", "band_flipped"))
    field = scaled_state(bands["band"])[0, -1]
    unit, zone = np.linspace(0, 1, 101), np.linspace(0, np.pi, 80)

    def wave(kx: Any, ky: Any, equations: str = "physical", rates: Rates = rates) -> np.ndarray:
        return plane_wave_growth(rates, flow, field, kx, ky, equations)

    spectra = {name: band_growth(trajectory, flow) for name, trajectory in bands.items()}
    nearest = np.argmin(abs(spectra["band"][0] - kx))
    candidates = [
        ("physical", "plane wave at the paper's k, physical equations", wave(kx, ky)),
        ("scaled", "the same, scaled equations", wave(kx, ky, "scaled")),
        ("discrete", "the same, discrete equations", wave(kx, ky, "discrete")),
        ("flipped", "physical equations, u × B reversed", wave(kx, ky, rates=flipped)),
        ("swapped", "physical equations, k_x and k_y exchanged", wave(ky, kx)),
        ("unit", "physical equations, largest for k_x, k_y from 0 to 1", wave(unit[:, None], unit)),
        ("zone", "physical equations, largest for k_x, k_y from 0 to π", wave(zone[:, None], zone)),
        ("band", "discrete system frozen at the published band", spectra["band"][1]),
        (
            "band_stated",
            "the same, at the grid's k_x nearest the paper's",
            spectra["band"][1][nearest],
        ),
        ("band_uniform", "the same, at k_x = 0 alone", spectra["band"][1][:1]),
        ("band_text", "discrete system frozen at the text's band", spectra["band_text"][1]),
        ("band_flipped", "published band, u × B reversed", spectra["band_flipped"][1]),
    ]
    quoted = job.params.settings["quoted_rate"]
    rows = [
        {"analysis": text, "growth_rate": rate.max(), "off_quoted": rate.max() - quoted}
        for _, text, rate in candidates
    ]
    return {
        "facts": {f"growth.{key}": rate.max() for key, _, rate in candidates},
        "tables": {"growth_theory": rows},
        "wavenumbers": zone,
        "maps": {kind: wave(zone[:, None], zone, kind) for kind in ("physical", "discrete")},
        "spectra": spectra,
    }


def main(job: Job) -> None:
    result, windows, rows = theory(job), job.params.settings["windows"], []
    facts = result["facts"]
    for case in ("study_shear", "case_d", "case_d_published"):
        for name, trajectories in job.runs(case).items():
            for method, trajectory in trajectories.items():
                if name == "reencode" and method in ("rk4", "upwind"):
                    continue  # the same as in the coherent run
                norms = np.linalg.norm(scaled_state(trajectory), axis=1)
                row = {
                    f"{key}_rate": growth_rate(trajectory, span) for key, span in windows.items()
                }
                row |= {
                    "envelope_rate": envelope_rate(trajectory, windows["early"]),
                    "peak_u_y": float(abs(trajectory["u_y"]).max()),
                    "norm_growth": norms.max() / norms[0],
                    "roll_up": roll_up(trajectory, job.params.settings["snapshots"][-1]),
                }
                facts |= {f"shear.{case}.{name}.{method}.{key}": v for key, v in row.items()}
                rows.append(
                    {
                        "case": case,
                        "method": method,
                        "protocol": trajectory.attrs.get("protocol"),
                        **row,
                    }
                )
    dt = job.runs("case_d_published")["main"]["rk4"].attrs["dt"]
    facts |= {
        f"shear.snapshot{k}": step * dt for k, step in enumerate(job.params.settings["snapshots"])
    }
    facts |= {f"shear.{key}.{k}": t for key, span in windows.items() for k, t in enumerate(span)}
    facts |= {
        f"shear.{key}": job.params.settings[key] for key in ("quoted_rate", "quoted_amplitude")
    }
    facts["shear.seed_roll_up"] = roll_up(job.runs("case_d")["coherent"]["rk4"], 0)
    facts["growth.share_of_largest"] = facts["growth.physical"] / facts["growth.unit"]
    facts["growth.swapped_share_of_largest"] = facts["growth.swapped"] / facts["growth.unit"]
    result["tables"]["growth_fits"] = rows
    job.write(result)


if __name__ == "__main__":
    run_script(main, globals())

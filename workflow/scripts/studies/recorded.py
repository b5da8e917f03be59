"""What did the opt-in targets give, and how many states did the largest of their runs evolve?

The results in config/recorded become facts, so that the report can cite them without those runs.
"""

from pathlib import Path

import numpy as np

from kvn_plasma import load_case
from kvn_plasma.core.sectors.waves import WaveBasis
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model, model_of
from scripts.analysis.facts import Facts, prefixed
from scripts.baseline.check import read_values
from scripts.job import Job, run_script


def occupied_states(model: Model) -> int:
    """Count the states at m = 2 in the blocks of H that the model's initial fields reach.

    A block holds the states of one total wavevector.
    """
    waves = WaveBasis(model.lattice)
    blocks = waves.occupied(model.initial_state, 2)
    totals = np.union1d(blocks, waves.opposite[blocks])
    vacuum = 1
    one_particle = len(totals) * waves.fields
    # The first particle has any wavevector, and the total fixes that of the second.
    ordered_pairs = len(totals) * waves.cells * waves.fields**2
    # Two particles are unordered. That has counted each pair twice, unless both are in one wave.
    doubled_wavevectors = waves.number(2 * waves.vectors)
    same_wave_pairs = int(np.isin(doubled_wavevectors, totals).sum()) * waves.fields
    two_particles = (ordered_pairs + same_wave_pairs) // 2
    return vacuum + one_particle + two_particles


def _record_facts(path: Path) -> Facts:
    """Read the commit that made one record, and its numbers."""
    values = read_values(path)
    try:
        facts: Facts = {f"{path.stem}.commit": values.pop("commit").split()[-1]}
        for name, text in values.items():
            facts[name] = int(text) if text.isdecimal() else float(text)
    except (KeyError, ValueError):
        raise KvnError(f"{path}: is damaged. Restore it from git.") from None
    return facts


def main(job: Job) -> None:
    """Write the count of states for the showcase's waves, and the facts of each record."""
    *records, waves_file = job.input.files
    waves_model = model_of(load_case(waves_file, "m2"))
    facts: Facts = {"waves.occupied": occupied_states(waves_model)}
    for path in records:
        facts |= prefixed("recorded", _record_facts(path))
    job.write({"facts": facts})


if __name__ == "__main__":
    run_script(main, globals())

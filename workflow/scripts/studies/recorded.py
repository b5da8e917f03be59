"""The recorded results of the opt-in targets as facts, and what the largest of them holds."""

from typing import Any

import numpy as np

from kvn_plasma import load_case
from kvn_plasma.core.sectors.waves import WaveBasis
from kvn_plasma.errors import KvnError
from kvn_plasma.models import Model, model_of
from scripts.baseline.check import read_values
from scripts.job import Job, run_script


def occupied_states(model: Model) -> int:
    """At m = 2, in the blocks of the total wavevectors that the initial fields reach."""
    waves = WaveBasis(model.lattice)
    blocks = waves.occupied(model.initial_state, 2)
    totals = np.union1d(blocks, waves.opposite[blocks])
    # Two particles are unordered, so a pair in one and the same wave is not counted twice.
    doubled = np.isin(waves.number(2 * waves.vectors), totals).sum()
    pairs = (len(totals) * waves.cells * waves.fields + int(doubled)) * waves.fields // 2
    return 1 + len(totals) * waves.fields + pairs


def main(job: Job) -> None:
    *records, waves = job.input.files
    facts: dict[str, Any] = {"waves.occupied": occupied_states(model_of(load_case(waves, "m2")))}
    for path in records:
        values = read_values(path)
        try:
            facts[f"recorded.{path.stem}.commit"] = values.pop("commit").split()[-1]
            for name, text in values.items():
                facts[f"recorded.{name}"] = int(text) if text.isdecimal() else float(text)
        except (KeyError, ValueError):
            raise KvnError(f"{path}: is damaged. Restore it from git.") from None
    job.write({"facts": facts})


if __name__ == "__main__":
    run_script(main, globals())

"""Evolves one part of a run by sectors."""

from kvn_plasma.routes.plan import build_problem
from kvn_plasma.routes.sectors import SectorsRoute
from scripts.job import Job
from scripts.runs.stored import case_from


def main(job: Job) -> None:
    """Write some of a run's evolved blocks to the output `part`.

    The params are the `run`, its `method`, and which `part` this is of how many `parts`.
    """
    problem = build_problem(case_from(job.params.run))
    # The route is not chosen again here, since a node with other memory might choose another.
    route = SectorsRoute(problem, job.params.method)
    route.save_part(int(job.params.part), int(job.params.parts), job.output.part)

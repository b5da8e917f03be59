"""The frame of a figure script, and the styles and choices of runs that the scripts share."""

from collections.abc import Callable

from matplotlib.figure import Figure

from kvn_plasma.output import style
from scripts.job import Job, Run

#: How a figure names each protocol.
PROTOCOLS = {"coherent": "coherent", "reencode": "re-encoded"}


def draw(**figures: Callable[[Job], Figure]) -> Callable[[Job], None]:
    """Make a figure script's `main`, which saves each figure that its rule asks for.

    Args:
        **figures: The function that draws each figure, under the name of its file.
    """

    def main(job: Job) -> None:
        with style.styled():
            for name, path in job.output.pdf.items():
                style.save_pair(figures[name](job), path)

    return main


def runs_under(job: Job, case: str, protocol: str) -> list[Run]:
    """List those runs of a `case` that follow one `protocol`."""
    return [run for run in job.runs(case).values() if run["expm"].attrs["protocol"] == protocol]


def series_style(number: int, label: str) -> style.LineStyle:
    """Give the colour, marker and `label` of one in a family of curves that have few points."""
    return {"color": f"C{number}", "marker": style.MARKERS[number], "label": label}

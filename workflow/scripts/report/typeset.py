"""Compiles a Typst report. Numbers and users' words reach it as data, never as markup."""

import json
import re
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from kvn_plasma.case.validation import Document
from kvn_plasma.errors import KvnError
from kvn_plasma.support.files import atomic
from scripts.job import Job, read_json
from scripts.report.section import case_section

#: A file and a line in one of Typst's diagnostics: "section.typ" and "3" in "/a/section.typ:3:14".
_PLACE = re.compile(r"([^\s/.][^\s/]*\.typ):(\d+):\d+")


def _place_to_correct(diagnostic: str, sources: dict[str, Path], main_source: Path) -> str:
    """Name the file and the line that one of Typst's errors comes from."""
    for name, line in _PLACE.findall(diagnostic):
        # The place to correct is the sentence, not the shared function that it calls.
        if name != "common.typ":
            return f"{sources.get(name, name)}: line {line}"
    return str(main_source)


def _compile(main_source: Path, sources: dict[str, Path], results: Path, data: Document) -> bytes:
    """Return the PDF of `main_source`, which sees `sources` by name and `results` as /results."""
    # Typst reads from one folder, and the sources may be partly the user's and partly shipped.
    with TemporaryDirectory() as root:
        links = sources | {"results": results}
        for name, path in links.items():
            Path(root, name).symlink_to(path.resolve())
        main_copy = shutil.copy(main_source, Path(root, f".{main_source.name}"))
        try:
            return typst.compile(
                str(main_copy),
                root=root,
                sys_inputs={"data": json.dumps(data)},
                ignore_system_fonts=True,
                timestamp=0,
            )
        except typst.TypstError as error:
            place = _place_to_correct(error.diagnostic, sources, main_source)
            raise KvnError(
                f"{place}: {error}. Correct the report, or restore the run it cites."
            ) from None


def typeset(job: Job, data: Document) -> None:
    """Compile a job's report to its output `pdf`, with a section for each case that it has.

    Args:
        job: It has the inputs `source`, which is the main file, and `typst`, the files that this
            may include. For each case it has `summaries/CASE`, `prices/CASE` and `plots/CASE`. Its
            param `results` is the folder of results.
        data: What the sources get as `data`, besides `results` and `cases`.

    Raises:
        KvnError: If Typst fails, as it does on a conclusion that the numbers do not support.
    """
    sections = []
    for name, summary in job.summaries().items():
        prices = read_json(job.input.prices[name])
        sections.append(case_section(name, summary, prices, job.input.plots[name]))
    data = data | {"results": "/results", "cases": sections}

    sources = {path.name: path for path in (*job.input.typst, job.input.source)}
    pdf = _compile(job.input.source, sources, Path(job.params.results), data)
    with atomic(job.output.pdf) as partial:
        partial.write_bytes(pdf)

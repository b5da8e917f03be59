"""Compile a Typst report. Numbers and users' words reach it as data, never as markup."""

import json
import re
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst

from kvn_plasma.errors import KvnError
from kvn_plasma.support.files import atomic
from scripts.job import Job, read_json
from scripts.report.section import section


def typeset(job: Job, data: dict[str, Any]) -> None:
    """Compile the input `source` to the output `pdf`, with a section for each summary."""
    source = job.input.source
    sources = {path.name: path for path in (*job.input.typst, source)}
    cases = [
        section(name, case, job.input.plots[name], read_json(job.input.prices[name]))
        for name, case in job.summaries().items()
    ]
    data = data | {"results": "/results", "cases": cases}
    # Typst reads from one folder, and the sources may be partly the user's and partly shipped.
    with TemporaryDirectory() as root:
        for name, path in (sources | {"results": Path(job.params.results)}).items():
            Path(root, name).symlink_to(path.resolve())
        try:
            pdf = typst.compile(
                str(shutil.copy(source, Path(root, f".{source.name}"))),
                root=root,
                sys_inputs={"data": json.dumps(data)},
                ignore_system_fonts=True,
                timestamp=0,
            )
        except typst.TypstError as error:
            # The place to correct is the sentence, not the shared function that it calls.
            places = re.findall(r"([^\s/.][^\s/]*\.typ):(\d+):\d+", error.diagnostic)
            lines = (f"{sources.get(f, f)}: line {k}" for f, k in places if f != "common.typ")
            raise KvnError(
                f"{next(lines, source)}: {error}. Correct the report, or restore the run it cites."
            ) from None
    with atomic(job.output.pdf) as partial:
        partial.write_bytes(pdf)

"""Regenerate the case reference, the case schema and the rule graph."""

import inspect
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel

from kvn_plasma.case import formula
from kvn_plasma.case.model import Case
from kvn_plasma.case.sections import DataFile
from kvn_plasma.support.files import write_text

ROOT = Path(__file__).parents[1]
SECTIONS = ("grid", "plasma", "initial", "time", "kvn", "qsvt", "terms", "observable")
#: The ranges that a validator checks, which the schema therefore lacks.
RANGES = {
    "points": "whole, from 3 to 1e15",
    "density": "above 0",
    "rescale": "from 1e-30 to 1e30, or `auto`",
    "truncation": "whole, from 1 to 1e6, or `auto`",
    "normalization": "`frobenius`, `spectral`, or above 0",
}


def _range(schema: dict[str, Any]) -> str:
    """The numbers and words that a key accepts."""
    if "anyOf" in schema:
        return ", or ".join(filter(None, map(_range, schema["anyOf"])))
    if "items" in schema:
        return _range(schema["items"])
    if choices := schema.get("enum") or ("const" in schema and [schema["const"]]):
        return ", ".join(f"`{choice}`" for choice in choices)
    kind = {"integer": "whole", "number": "finite"}.get(schema.get("type"), "")
    words = {"minimum": "from", "exclusiveMinimum": "above", "maximum": "to"}
    bounds = " ".join(f"{word} {schema[key]:g}" for key, word in words.items() if key in schema)
    return (f"whole, {bounds}" if kind == "whole" and bounds else bounds or kind).replace("e+", "e")


def _table(title: str, model: type[BaseModel]) -> Iterator[str]:
    yield f"## {title}\n\n{inspect.getdoc(model)}\n"
    yield "| key | default | range | meaning |\n| --- | --- | --- | --- |"
    properties = model.model_json_schema()["properties"]
    for key, field in model.model_fields.items():
        if key in SECTIONS:
            continue
        default = field.get_default(call_default_factory=True)
        shown = "required" if field.is_required() else f"`{json.dumps(default)}`" if default else ""
        shown = "`false`" if default is False else shown.replace('"', "")
        meaning = " ".join(field.description.split())
        yield f"| `{key}` | {shown} | {RANGES.get(key) or _range(properties[key])} | {meaning} |"
    yield ""


def case_reference() -> str:
    lines = [
        "# Case reference\n",
        "Generated from the models by `docs/generate.py`. [Input](input.md) covers the file",
        "formats, and what is refused.\n",
        *_table("Top level", Case),
    ]
    for name in SECTIONS:
        kind = Case.model_fields[name].annotation
        lines += _table(f"`{name}`", (*get_args(kind), kind)[0])
    lines += _table("`{file: ...}`", DataFile)
    lines += [
        "## Formulas\n",
        "| | |\n| --- | --- |",
        "| names | `x y z`, the periods `Lx Ly Lz`, the counts `Nx Ny Nz`, "
        "`pi` or `π`, `e`, and the `parameters` |",
        "| arithmetic | `+ - * / %`, and `^` or `**` |",
        "| conditions | `< <= > >= == !=`, which may be chained; `and`, `or`, `not` |",
        f"| functions | {', '.join(f'`{name}`' for name in formula.FUNCTIONS)} |",
        f"| size | {formula.MOST_CHARACTERS} characters, {formula.MOST_DEPTH} operations deep |\n",
    ]
    return "\n".join(lines)


def case_schema() -> str:
    schema = Case.model_json_schema()
    # With equations, `initial` has their fields in place of the plasma's, and `grid` is optional.
    plasma = {"properties": {"initial": schema["properties"]["initial"]}, "required": ["grid"]}
    schema["properties"] |= {"initial": {"type": "object"}, "grid": {"$ref": "#/$defs/Grid"}}
    schema |= {"if": {"required": ["equations"]}, "else": plasma}
    return json.dumps(schema, indent=1, ensure_ascii=False) + "\n"


def rule_graph() -> str:
    """Snakemake's own graph, with the rules of each case and each figure drawn as one."""
    command = [sys.executable, "-m", "snakemake", "--rulegraph", "--", "all", "check", "examples"]
    dot = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    names = {
        number: re.sub(r"^(qsvt|expm|carleman|classical|study|figures)_.*", r"\1", name)
        for number, name in re.findall(r'(\d+)\[label = "([^"]+)"', dot)
    }
    edges = sorted({(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", dot)})
    return "".join(f"    {a} --> {b}\n" for a, b in edges if b not in ("all", "examples"))


if __name__ == "__main__":
    write_text(ROOT / "docs/case-reference.md", case_reference())
    write_text(ROOT / "config/case.schema.json", case_schema())
    if "--no-graph" in sys.argv:
        sys.exit()
    page = ROOT / "docs/workflow.md"
    graph = f"flowchart TD\n{rule_graph()}```"
    write_text(page, re.sub(r"flowchart TD\n.*?```", graph, page.read_text("utf-8"), flags=re.S))

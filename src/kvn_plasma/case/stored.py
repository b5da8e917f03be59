"""The case that a trajectory stores, brought up to what this release accepts."""

import ast
import json
from copy import deepcopy
from typing import Any

from kvn_plasma.case.formula import names_in, parse, spelled


class _EulerSpelledOut(ast.NodeTransformer):
    """A formula's tree with exp(1) for each e."""

    def visit_Name(self, node: ast.Name) -> ast.AST:
        """The name, unless it is e."""
        return parse("exp(1)") if spelled(node.id, ["e"]) == "e" else node


def stored_case(text: str) -> dict[str, Any]:
    """The mapping of a trajectory's `case`. An earlier one may use Euler's e beside a field e."""
    case = json.loads(text)
    if "e" in case.get("equations", ()):
        for field, source in case["initial"].items():
            if isinstance(source, str) and names_in(source, ["e"]):
                tree = deepcopy(parse(source))
                case["initial"][field] = ast.unparse(_EulerSpelledOut().visit(tree))
    return case

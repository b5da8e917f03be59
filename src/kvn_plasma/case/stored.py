"""Brings the case that a trajectory stores up to what this release accepts."""

import ast
import json
from copy import deepcopy

from kvn_plasma.case.formula import names_in, parse, spelled
from kvn_plasma.case.validation import Document


class _EulerSpelledOut(ast.NodeTransformer):
    """A change of a formula's tree that puts exp(1) for each e."""

    def visit_Name(self, node: ast.Name) -> ast.AST:
        """Return the name, or exp(1) if it is e."""
        return parse("exp(1)") if spelled(node.id, ["e"]) == "e" else node


def stored_case(text: str) -> Document:
    """Return the keys of the case in a trajectory, ready to be resolved.

    A case from an earlier release may use Euler's e in `initial` beside a field e, which this one
    refuses. There it becomes exp(1).

    Args:
        text: The trajectory's attribute `case`, which is JSON.
    """
    case = json.loads(text)
    if "e" not in case.get("equations", ()):
        return case
    for field, source in case["initial"].items():
        if isinstance(source, str) and names_in(source, ["e"]):
            tree = deepcopy(parse(source))  # the parser's own is shared
            case["initial"][field] = ast.unparse(_EulerSpelledOut().visit(tree))
    return case

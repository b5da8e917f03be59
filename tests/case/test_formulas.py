import ast
import json
import operator
import random

import numpy as np
import pytest

from helpers import sine
from kvn_plasma import KvnError, KvnWarning, run_case
from kvn_plasma.case.formula import evaluate, parse
from kvn_plasma.case.load import resolve
from kvn_plasma.case.sections import Grid
from kvn_plasma.models.spectrum import spectrum

X = np.array([-3.0, -2.0, 0.5, 1.0, 3.0])


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("-x^2 + 2^3^0", 2 - X**2),
        ("10²³", 1e23),
        ("1.5×10⁻³·x⁴", 1.5e-3 * X**4),
        ("e^-x² + x²^3 + sin(x)²", np.exp(-(X**2)) + X**6 + np.sin(X) ** 2),
        ("2^-1*x", X / 2),
        ("x < -2 | x > 2", [1, 0, 0, 0, 1]),
        ("x > 0 & x < 2 || x ≤ −3", [1, 0, 1, 1, 0]),
        ("(x > 0) & (x < 2)", [0, 0, 1, 1, 0]),
        ("not x > 0 and x ≠ -3", [0, 1, 0, 0, 0]),
        ("where(0 < x <= 1 or x > 2, x, 0)", [0, 0, 0.5, 1, 3]),
        ("(x > 0) - (x > 1)", [0, 0, 1, 1, 0]),
        ("(0 < x) < 1", [1, 1, 0, 0, 0]),
        ("round(2.6) + 1_000 + .5 + 1.e1 + 𝑥*𝜋/π", 1013.5 + X),
        ("x  # a ramp\n + 1  # and a level\n", X + 1),
        ("x + 0x10", X + 16),
    ],
)
def test_an_operator_means_what_a_physicist_expects(formula, expected):
    assert evaluate(formula, {"x": X}) == pytest.approx(np.array(expected), rel=1e-14)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        *[(text, "is not a formula") for text in ("__import__('os')", "[1][0]", "'1'", "", "x!")],
        *[(text, "is not a formula") for text in ("1 if x else 2", "(lambda: 1)()", "x//2", "²")],
        ("np.sin(x)", "no prefix"),
        ("sin(x, x)", "must have 1 argument"),
        ("sin(x=1)", "Write == to compare"),
        ("0,5", "decimals with a point"),
        ("2πx", r"it has 'π' after '2'. Write \* between factors"),
        ("sin²(x)", r"as sin\(x\)\^2"),
        ("|x|", r"Write abs\(x\)"),
        ("eˣ", "unknown name 'eˣ'"),
        ("(x", "Match the brackets"),
        ("0.1*(x > 0) & (x < 1)", "need conditions"),
        ("x" + "+1" * 600, "over 1000 characters"),
        ("x" + "+1" * 101, "over 100 operations deep"),
        ("-" * 900 + "1", "over 100 operations deep"),
        ("(" * 999, "over 100 operations deep"),
    ],
)
def test_anything_else_is_refused_with_the_cause(formula, message):
    with pytest.raises(KvnError, match=message):
        evaluate(formula, {"x": X, "ex": 1})


ARITHMETIC = [("+", 1, np.add), ("-", 1, np.subtract), ("−", 1, np.subtract), ("%", 2, np.mod)]
ARITHMETIC += [("*", 2, np.multiply), ("×", 2, np.multiply), ("/", 2, np.divide)]
COMPARISONS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, "≥": operator.ge}
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _condition(rng, depth):
    """An `or` of `and`s of comparisons, with no brackets."""
    texts, value = [], False
    for _ in range(rng.randint(1, 2)):
        parts, every = [], True
        for mark in rng.choices(list(COMPARISONS), k=rng.randint(1, 2)):
            (a, u), (b, v) = _random(rng, depth, 1), _random(rng, depth, 1)
            parts.append(f"{a} {mark} {b}")
            every = every & COMPARISONS[mark](u, v)
        texts.append(rng.choice([" & ", " and "]).join(parts))
        value = value | every
    return rng.choice(["|", " or "]).join(texts), np.asarray(value, float)


def _random(rng, depth, needed=0):
    """A formula with only the brackets that it needs, and its value by NumPy."""
    match rng.randrange(7) if depth else None:
        case 0 | 1:
            mark, rank, function = rng.choice(ARITHMETIC)
            (a, u), (b, v) = _random(rng, depth - 1, rank), _random(rng, depth - 1, rank + 1)
            text, value = a + rng.choice([mark, f" {mark} "]) + b, function(u, v)
        case 2:
            a, u = _random(rng, depth - 1, 3)
            text, value, rank = f"-{a}", -u, 3
        case 3:
            (a, u), (b, v) = _random(rng, depth - 1, 5), _random(rng, depth - 1, 3)
            text, value, rank = a + rng.choice(["^", "**"]) + b, np.power(u, v), 4
        case 4:
            (a, u), n = _random(rng, depth - 1, 6), rng.randint(-12, 12)
            text, value, rank = a + str(n).translate(RAISED), np.power(u, np.array(float(n))), 5
        case 5:
            (a, u), name = _random(rng, depth - 1), rng.choice(["sin", "exp", "abs", "arctan"])
            text, value, rank = f"{name}({a})", getattr(np, name)(u), 6
        case 6:
            (text, value), rank = _condition(rng, depth // 2), 0
        case _:
            leaves = [("x", X), ("ε", 0.3), ("ϵ", -2), ("π", np.pi), ("12", 12), ("2.5e-1", 0.25)]
            (text, value), rank = rng.choice(leaves), 6
    return f"({text})" if rank < needed else text, np.asarray(value, float)


def test_random_formulas_against_numpy():
    rng, names = random.Random(0), {"x": X, "ε": 0.3, "ϵ": -2}
    for _ in range(1000):
        with np.errstate(all="ignore"):
            text, expected = _random(rng, 4)
        np.testing.assert_allclose(evaluate(text, names), expected, rtol=1e-12, err_msg=text)


def test_a_part_of_the_tree_has_a_value():
    tree = parse("A^2*dx(u)")
    assert evaluate(tree.left, {"A": 3}) == 9
    assert ast.unparse(tree.right) == "dx(u)"


def test_names_that_look_alike():
    case = resolve(
        sine(parameters={"ε": 0.1, "ϵ": "2*ε", "A": "ε"}, initial={"u_x": "A", "E_x": "ϵ"})
    )
    assert (case.initial.u_x, case.initial.E_x) == (0.1, 0.2)
    micro, mu = "\u00b5", "\u03bc"
    assert resolve(sine(parameters={"A": mu, micro: 3}, initial={"u_x": "A"})).initial.u_x == 3


def test_a_formula_is_kept_as_it_was_written():
    formula = " + ".join(f"A*sin({n}*k*x)" for n in range(1, 21))
    case = sine(
        parameters={"A": "1/30", "k": "2*pi/Lx"}, grid={"points": 64}, initial={"u_x": formula}
    )
    run = run_case(case | {"time": {"dt": 0.01, "steps": 1}}, "rk4")
    expected = np.sin(np.outer(run.x, np.arange(1, 21)) * np.pi / 32).sum(axis=1) / 30
    assert run.u_x[0].values == pytest.approx(expected)
    assert json.loads(run.attrs["case"])["initial"]["u_x"] == formula


def test_a_stored_formula_with_values_in_place_of_names_gives_the_same():
    parameters = {"A": -1e-05, "k": 1.2566370614359172}
    written, stored = (
        run_case(sine(parameters=parameters, initial={"u_x": formula}), "rk4").u_x.values.tolist()
        for formula in ("A²*cos(k*x + π)", "(-1e-05)**2*cos((1.2566370614359172)*x + pi )")
    )
    assert written == stored


def test_any_number_may_be_a_formula():
    grid, time = {"points": ["L/dx"], "spacing": "dx"}, {"dt": "0.5*Lx/Nx", "steps": "0.3/dx"}
    case = resolve(sine(parameters={"L": 1.2, "dx": 0.1}, grid=grid, time=time))
    assert (case.grid.points, case.time.steps, case.time.dt) == ([12], 3, pytest.approx(0.05))
    assert resolve(sine(time={"dt": "0.5*Lx/Nx"})).time.dt == 0.5


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"time": {"dt": "0.5*lx"}}, "time.dt: the formula has the unknown name 'lx'"),
        ({"time": {"steps": "10/3"}}, r"time.steps: .* but is 3.33.*round\(\)"),
        ({"plasma": {"mass": "2 kg"}}, "plasma.mass: '2 kg' is not a formula.*no unit"),
        ({"grid": {"origin": "-Lx/2"}}, "grid.origin: cannot use 'Lx', which needs the grid"),
        ({"parameters": {"h": "Lx/4"}, "grid": {"spacing": "h"}}, "'h', which needs the grid"),
    ],
)
def test_a_number_that_is_refused_says_why(changes, message):
    with pytest.raises(KvnError, match=message):
        resolve(sine(**changes))


def test_the_grid_is_offered_only_the_names_that_it_can_use():
    case = sine(parameters={"width": 2, "step": "Lx/4"}, grid={"spacing": "wdith"})
    with pytest.raises(KvnError, match="unknown name 'wdith'") as refusal:
        resolve(case)
    assert "width" in str(refusal.value)
    assert "Lx" not in str(refusal.value) and "step" not in str(refusal.value)


def test_the_modes_of_a_formula_with_parameters():
    modes = spectrum("A*cos(k*x)", Grid(points=[100], origin=0), {"A": 4, "k": 0.06 * np.pi})
    assert modes == pytest.approx({(3,): 2, (97,): 2})


def test_a_comment_that_may_hide_a_term_is_read_as_released_with_a_warning():
    with pytest.warns(KvnWarning, match="is read as a comment"):
        assert evaluate("2 # a level + 1", {}) == 2

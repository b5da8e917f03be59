"""The points that see a case's formulas, against the known widths of their features."""

import numpy as np
import pytest

from kvn_plasma.case.load import resolve
from kvn_plasma.models import model_of

BOX, TIME = 100, {"dt": 1, "steps": 1}


def sight(formula, points=(16,), **more):
    grid = {"points": list(points), "length": BOX}
    return model_of(resolve({"grid": grid, "initial": {"E_y": formula}, "time": TIME} | more)).sight


@pytest.mark.parametrize(
    "feature",
    [
        "exp(-((x - {c})/{w}*2)^2)",
        "exp(-((x - {c})/{w}*2)^2) + exp(-(x/5)^2)",
        "2^(-((x - {c})/{w}*2)^8)",
        "sech((x - {c})/{w}*2)",
        "1/(1 + ((x - {c})/{w}*2)^2)",
        "tanh((x - {c})/{w}*4) - tanh((x - {c} - {w})/{w}*4)",
        "abs(x - {c}) < {w}/2",
        "(x > {c})*(x < {c} + {w})",
        "{c} < x < {c} + {w}",
        "sign(x - {c}) - sign(x - {c} - {w})",
        "max(0, 1 - abs(x - {c})/{w})",
        "x < -50 + {w}",
        "cos(pi*(x - {c})/Lx)^(2*round((40/{w})^2))",
    ],
)
def test_a_feature_has_a_few_points_wherever_it_is(feature):
    rng = np.random.default_rng(0)
    for centre, width in zip(rng.uniform(-45, 45, 8), 10 ** rng.uniform(-2.5, 0, 8), strict=True):
        (points,), hidden = sight("0.01*sin(x) + (" + feature.format(c=centre, w=width) + ")")
        assert not hidden
        assert 1 < points * width / BOX < 30


@pytest.mark.parametrize(
    "formula",
    [
        "where(abs(x) < 5, 1, 2)",
        "(x > 3)*2 + (x <= 3)",
        "x > -50",
        "floor(x/10) % 2",
        "sin(5*(x > 0))",
        "where(x == 0, 1, sin(x)/x)",
        "where(abs(x) < 9, exp(-1/(1 - (x/9)^2)), 0)",
        "(x > y)*(x > -y)",
        "x^2 + y^2 < 50^2",
        "x/hypot(x, y) + cos(3*arctan2(y, x))",
        "where(hypot(x, y) > 0, sin(hypot(x, y))/hypot(x, y), 1)",
    ],
)
def test_jumps_and_singular_points_are_seen(formula):
    points, hidden = sight(formula, (8, 8))
    assert not hidden
    assert max(points) <= 256


def test_it_is_of_the_box_and_not_of_the_grid():
    for points in ((4, 4, 4), (2**30, 5, 2**10)):
        assert sight("sin(2*pi*40*x/Lx)*cos(2*pi*z/Lz)^2", points) == ((81, 1, 5), "")
    assert sight("exp(-y^2)", (4, 4)) == sight("exp(-y^2)", (10**6, 10**6))


def test_what_is_too_narrow_is_named():
    assert sight("sin(x) + exp(-((x - 1)/1e-7)^2)").hidden == (
        "initial.E_y has a feature too narrow for 1,048,576 points to see"
    )
    assert "plasma.density" in sight(0, plasma={"density": "1 + (x == 0)"}).hidden


def test_coefficients_and_data_count(tmp_path):
    np.save(tmp_path / "u.npy", np.arange(40.0))
    case = {"grid": {"points": [40], "length": BOX}, "time": TIME}
    case |= {"equations": {"u": "exp(-(c/0.1)^2)*v", "v": "-exp(-(c/0.1)^2)*u", "c": 0}}
    data = {"u": {"file": str(tmp_path / "u.npy")}}
    assert model_of(resolve(case | {"initial": data | {"c": 1}})).sight == ((40,), "")
    assert model_of(resolve(case | {"initial": data | {"c": "x - 7"}})).sight.points[0] >= 500

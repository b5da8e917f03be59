"""A known field, written in random combinations of the forms that people and tools use."""

import warnings

import netCDF4
import numpy as np
import pytest

from kvn_plasma import KvnError, KvnWarning
from kvn_plasma.case.data import read_field
from kvn_plasma.case.sections import DataFile, Grid

AXIS_NAMES = [
    "{a}",
    "{A}",
    "{a}_m",
    "{a}/m",
    "{a}-coordinate",
    "{a} coord",
    "Points:{k}",
    "pos_{a}",
]
UNITS = ["{}", "{} [{}]", "{}({})", "{} ({})"]
TITLES = ["Run 7 of 2024", "# normalised units", "% Nodes,8", "! E_x profile", "# 1 2 3", "Shot: 5"]
NUMBERS = [repr, "{:.9f}".format, "{:+.9E}".format, lambda v: f"{v:.9E}".replace("E", "D")]


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def known_field(rng):
    points = pick(rng, [[5], [8], [4, 4], [5, 3], [3, 3, 3], [3, 4, 5]])
    grid = Grid(points=points, spacing=pick(rng, [1, 0.25, 1e-3]), origin=pick(rng, [None, 0, 7]))
    names = grid.names(np.indices(points))
    return grid, [names[axis] for axis in "xyz"[: len(points)]], rng.normal(size=points).round(6)


def write_table(rng, path, coordinates, field):
    """Returns whether the form is one that must be read, and with no warning."""
    style, unit = pick(rng, AXIS_NAMES), pick(rng, UNITS)
    columns = [
        (style.format(a=a, A=a.upper(), k=k), "m", c)
        for k, (a, c) in enumerate(zip("xyz", coordinates, strict=False))
    ]
    columns.append((pick(rng, ["E_x", "Ex", "es.Ex", "E:0"]), "V/m", field))
    headed, sure = rng.random() < 0.85, True
    if headed:
        others = [("u_x", "m/s", field + 1), ("T", "eV", 2 * field), ("E_y", "V/m", -field)]
        columns += [column for column in others if rng.random() < 0.4]
        if rng.random() < 0.1:
            columns[0], sure = ("s", *columns[0][1:]), False
        columns = [columns[k] for k in rng.permutation(len(columns))]
    mark = pick(rng, [",", ", ", ";", "\t", " ", "   ", "|"])
    number, comma = pick(rng, NUMBERS), "," not in mark and rng.random() < 0.3
    rows = [
        mark.join(
            number(float(values.flat[k])).replace(".", "," if comma else ".")
            for _, _, values in columns
        )
        for k in rng.permutation(field.size)
    ]
    lines = [pick(rng, TITLES) for _ in range(rng.integers(3))]
    sure = sure and (headed or "! E_x profile" not in lines)  # that reads like a header
    if headed:
        prefix = pick(rng, ["", "", "# ", "% ", "!", "# columns: "])
        between = pick(rng, [mark, mark, ", ", " ", "\t"]) if prefix else mark
        lines.append(prefix + between.join(unit.format(name, u) for name, u, _ in columns))
        if unit == "{}" and rng.random() < 0.3:
            lines.append(mark.join(u for _, u, _ in columns))
    for extra in ("# measured on Monday", ""):
        if rng.random() < 0.3:
            rows.insert(pick(rng, [0, 2]), extra)
    if rng.random() < 0.1:
        del rows[-1]
        sure = False
    text = pick(rng, ["\n", "\r\n"]).join(lines + rows)
    path.write_bytes(text.encode(pick(rng, ["utf-8", "utf-8-sig", "utf-16"])))
    return sure


def write_netcdf(rng, path, coordinates, field):
    form = pick(rng, ["own", "names", "attached", "attribute", "mesh", "nothing"])
    axes, order = "xyz"[: field.ndim], rng.permutation(field.ndim)
    names = {"own": pick(rng, ["{}", "{}_face"]), "names": "n{}"}.get(form, "d{1}")
    dimensions = [names.format(axis, k) for k, axis in enumerate(axes)]
    if form not in ("names", "nothing") and rng.random() < 0.5:
        field, *coordinates = (values[::-1] for values in (field, *coordinates))
    stored, values = [dimensions[k] for k in order], field.transpose(order)
    with netCDF4.Dataset(path, "w", format=pick(rng, ["NETCDF4", "NETCDF3_CLASSIC"])) as file:
        for k, (axis, name) in enumerate(zip(axes, dimensions, strict=True)):
            file.createDimension(name, field.shape[k])
            line = np.moveaxis(coordinates[k], k, 0).reshape(field.shape[k], -1)[:, 0]
            if form in ("own", "attached", "attribute"):
                variable = file.createVariable(axis if form == "attached" else name, "f8", name)
                variable[:] = line
                if form == "attribute":
                    variable.axis = axis.upper()
        for axis, mesh in zip(axes * (form == "mesh"), coordinates, strict=False):
            file.createVariable(axis, "f8", stored)[:] = mesh.transpose(order)
        if rng.random() < 0.3:
            file.createDimension("time", 1)
            stored, values = ["time", *stored], values[None]
        variable, whole = file.createVariable("E_x", "f8", stored), rng.random() < 0.9
        variable[..., 1 - whole :] = values[..., 1 - whole :]
    return whole and form != "nothing"


@pytest.mark.parametrize(
    ("write", "name", "count"), [(write_table, "f.txt", 400), (write_netcdf, "f.nc", 100)]
)
def test_a_field_comes_back_or_the_reader_says_why_not(tmp_path, write, name, count):
    outcomes = set()
    for seed in range(count):
        rng = np.random.default_rng(seed)
        grid, coordinates, field = known_field(rng)
        sure = write(rng, tmp_path / name, coordinates, field)
        with warnings.catch_warnings(action="error"):
            try:
                read = read_field(DataFile(file=str(tmp_path / name)), "E_x", grid)
            except (KvnError, KvnWarning) as objection:
                assert not sure, (seed, objection)
                outcomes.add(type(objection))
                continue
        assert np.allclose(read, field, rtol=0, atol=1e-8), seed
    assert outcomes == {KvnError, KvnWarning}

import json
import warnings

import netCDF4
import numpy as np
import pytest
import xarray as xr

from helpers import sine
from kvn_plasma import KvnError, KvnWarning, load_case, open_trajectory, run_case, scaled_state
from kvn_plasma.case.data import read_field
from kvn_plasma.case.sections import DataFile, Grid
from kvn_plasma.models.plasma.model import PlasmaModel
from kvn_plasma.trajectory import save_trajectory

VALUES = [0.5, -1.25, 2.0, 0.001]
CLEAN = "x,u_x\n-2,0.5\n-1,-1.25\n0,2\n1,1e-3\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def read(path, points=4, **source):
    case = sine(grid={"points": points}, initial={"u_x": {"file": path.name, **source}})
    (path.parent / "case.yaml").write_text(json.dumps(case))
    return PlasmaModel(load_case(path.parent / "case.yaml")).initial_fields[0]


def read_csv(folder, text, encoding="utf-8", **options):
    (folder / "u.csv").write_bytes(text.encode(encoding))
    return read(folder / "u.csv", **options)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        GERMAN,
        CLEAN.replace("\n", "\r\n\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "  "),
        CLEAN.replace(",", ", ").replace("-", "−"),
        CLEAN.replace("x,u_x", " X , U_X [m/s]"),
        CLEAN.replace("x,u_x", "x,velocity"),
        CLEAN.replace("x,u_x", "# x,u_x"),
        "Profile of run 7, 2024\n" + CLEAN + ",\n",
        "Profil für Lauf 7;\n;\n" + GERMAN,
        "x,u_x\n1,1e-3\n-2,0.5\n0,2\n-1,-1.25\n",
        ",E_x,u_x\n0,9,0.5\n1,9,-1.25\n2,9,2\n3,9,0.001\n",
        '"x","u_x"\n"-2","0,5"\n"-1","-1,25"\n"0","2"\n"1","0,001"\n',
        "0.5\n-1.25\n2\n0.001",
        "A title, with a comma\nU_X\n0,5\n-1,25\n2\n0,001\n",
        CLEAN.replace(",", " ").replace("x u_x", "x / m  u_x in m/s"),
        CLEAN.replace(",", " ").replace("0.5", "0.5  # the first").replace("1e-3", "0.100-002"),
        CLEAN.replace(",", " ").replace("x u_x", 'VARIABLES = "x", "u_x"'),
        "# x,E_x\n" + CLEAN.replace("u_x\n", "u_x\nm,m/s\n! checked\n"),
        "x u_x ion speed\n-2 0.5 9\n-1 -1.25 9\n0 2 9\n1 1e-3 9\n",
        "x,u_x,note\n-2,0.5,#N/A\n-1,-1.25,\n0,2,run 7\n1,1e-3\n",
        "index,speed\n1,0.5\n2,-1.25\n3,2\n4,1e-3\n",
        ",0\n0,0.5\n1,-1.25\n2,2.0\n3,0.001\n",
        "x,0\n1,0.001\n0,2.0\n-1,-1.25\n-2,0.5\n",
        "0\n0.5\n-1.25\n2.0\n0.001\n",
        "0.5,-1.25,2,0.001\n",
        "u_x versus x\n# x,u_x,E_x\n-2,0.5,1\n-1,-1.25,1\n0,2,1\n1,1e-3,1\n",
        'x,u_x,note\n-2,0.5,"two\nlines"\n-1,-1.25,""\n0,2,"a"\n1,1e-3,\n',
    ],
)
def test_a_csv_as_people_save_it(tmp_path, text, encoding):
    with warnings.catch_warnings(action="error"):
        assert read_csv(tmp_path, text, encoding).tolist() == VALUES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "2,0\n", "must have 4 rows.*but has 5"),
        (CLEAN.replace("-1.25", ""), "line 3: column 'u_x' must be a plain number"),
        (CLEAN.replace("0.5", "n/a"), "line 2: column 'u_x'"),
        (CLEAN.replace("-1.25", "nan"), "must be finite"),
        (CLEAN.replace(".", ","), "line 2 has more cells than the header"),
        (CLEAN.replace("u_x", "E_x"), "exactly one column or variable 'u_x'"),
        (CLEAN.replace("\n0,", "\n1,"), "twice"),
        ("0,5\n1,25\n2,0\n0,001\n", "Name one in a header"),
        ("1,5\n,5\n-,25\n2,5\n", "Name one in a header"),
        ("", "has no rows"),
        ("x,u_x,a\nn/a,1,b\n-1,5,b\n0,1,b\n1,2,b\n", "line 2: column 'x'"),
        (CLEAN.replace("\n-2,", "\nNaN,"), "line 2: column 'x' must be finite"),
        (CLEAN.replace("\n-1,", "\n-1.7,"), "unevenly spaced"),
        (CLEAN + "2,0.5\n", "repeated end point"),
        ("x,u_x\n0,1\n1.3333,2\n2.6667,3\n4,1\n", "whole period.*repeated end point"),
        ("0\n1.0\n0.0\n-1.0\n0.0\n", "repeated end point"),
        ("x u_x E_x\n-2 1 5\n-1 5\n0 1 5\n1 1 5\n", "line 3: has 2 numbers"),
        ("u_x\n0,1\n1,2\n2,3\n3,1\n", "more cells than the header"),
        ("# u_x profile\n-2 1\n-1 5\n0 1\n1 2\n", "looks like a coordinate"),
        ("x,u_x,x\n-2,1,1\n-1,5,0\n0,1,-1\n1,2,-2\n", "two different columns 'x'"),
        pytest.param("1\n" * 20_000, "over 10008 rows", id="long"),
        pytest.param("1," * 300_000, "over 200800 cells", id="wide"),
        pytest.param("1" * 11_000_000, "too large", id="large"),
    ],
)
def test_a_csv_that_is_wrong_or_ambiguous(tmp_path, text, message):
    with pytest.raises(KvnError, match=f"initial.u_x: .*{message}"):
        read_csv(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "message", "values"),
    [
        ("x,u_x\n3,0.001\n0,0.5\n1,-1.25\n2,2\n", "ascending order.*grid.origin to 0", VALUES),
        ("x,u_x\n0,1\n2,2\n4,3\n6,1\n", "grid.spacing to 2", [1, 2, 3, 1]),
        (CLEAN.replace("x,u_x", "s,u_x"), "columns s are not used", VALUES),
        (CLEAN.replace("x,u_x", "z,u_x"), "axes z are taken as the grid's x", VALUES),
        ("# index and value\n0,1\n1,2\n2,3\n3,1\n", "ascending order", [1, 2, 3, 1]),
        ("# profile\n1,5\n1,2\n2,3\n1,1\n", "decimal comma", [1.5, 1.2, 2.3, 1.1]),
        ('x,u_x\n-2,"1,200"\n-1,950\n0,1\n1,1\n', "1,200 is read as 1.2", [1.2, 950, 1, 1]),
    ],
)
def test_a_reading_that_may_be_wrong_is_warned_of(tmp_path, text, message, values):
    with pytest.warns(KvnWarning, match=message):
        assert read_csv(tmp_path, text).tolist() == values


def test_matrices(tmp_path):
    values = np.arange(12.0).reshape(4, 3) ** 2
    for matrix in (values, values.T):
        np.savetxt(tmp_path / "u.txt", matrix)
        assert read(tmp_path / "u.txt", [4, 3]).tolist() == values.tolist()
    np.savetxt(tmp_path / "u.txt", values[:3])
    with pytest.warns(KvnWarning, match="a row for each x"):
        assert read(tmp_path / "u.txt", [3, 3]).tolist() == values[:3].tolist()


def test_time_is_chosen_and_never_taken_for_space(tmp_path):
    values, path = np.arange(16.0).reshape(4, 4), tmp_path / "u.nc"
    xr.DataArray(values, {"t": [0, 0.5, 1, 1.5]}, ("t", "x"), "u_x").to_netcdf(path)
    assert read(path, time=0.5).tolist() == values[1].tolist()
    with pytest.warns(KvnWarning, match="last of its 4 times"):
        assert read(path).tolist() == values[3].tolist()
    with pytest.raises(KvnError, match=r"has no time 0.7.*0.5 or 1"):
        read(path, time=0.7)
    with pytest.raises(KvnError, match="besides the time 't'"):
        read(path, [4, 4])


def test_a_trajectory_is_a_start_that_needs_no_other_file(tmp_path):
    np.save(tmp_path / "n.npy", [1, 1.5, 2, 1.5])
    first = {
        "grid": {"points": 4, "origin": 0, "length": 12},
        "plasma": {"mass": 2, "density": {"file": str(tmp_path / "n.npy")}},
        "initial": {"u_x": "0.1*sin(pi*x/2)"},
        "time": {"dt": 0.1, "steps": 6},
    }
    save_trajectory(run_case(first, "rk4"), tmp_path / "run.nc")
    (tmp_path / "n.npy").unlink()
    whole, file = scaled_state(open_trajectory(tmp_path / "run.nc")), str(tmp_path / "run.nc")
    later = {"time": first["time"], "initial": {"file": file, "time": 0.3}}
    assert scaled_state(run_case(later, "rk4"))[:4] == pytest.approx(whole[3:], abs=1e-12)
    last = first | {
        "plasma": {"mass": 2, "density": {"file": file}},
        "initial": {"u_x": {"file": file}, "E_x": {"file": file}},
    }
    assert scaled_state(run_case(last, "rk4"))[0] == pytest.approx(whole[-1], abs=1e-12)


def test_every_format_in_two_dimensions(tmp_path):
    values = np.arange(12.0).reshape(4, 3)
    array = xr.DataArray(values, {"x": np.arange(4) - 2, "y": np.arange(3) - 1.5}, name="flow")
    np.save(tmp_path / "u.npy", values)
    xr.Dataset({"flow": array.T[::-1], "other": -array}).to_netcdf(tmp_path / "u.nc")
    array.T.to_dataframe().to_csv(tmp_path / "u.csv")
    np.savetxt(tmp_path / "u.txt", values.ravel())
    for name, source in {
        "u.npy": {},
        "u.nc": {"variable": "flow"},
        "u.csv": {},
        "u.txt": {},
    }.items():
        assert read(tmp_path / name, [4, 3], **source).tolist() == values.tolist()
    with pytest.raises(KvnError, match=r"u.npy: must have the grid's shape \(3, 4\)"):
        read(tmp_path / "u.npy", [3, 4])


@pytest.mark.parametrize("name", ["missing.csv", "text.npy", "text.nc", "objects.npy", "text.xlsx"])
def test_unreadable_files(tmp_path, name):
    for text in ("text.npy", "text.nc", "text.xlsx"):
        (tmp_path / text).write_text("words")
    np.save(tmp_path / "objects.npy", np.array([None] * 4))
    with pytest.raises(KvnError, match=name):
        read(tmp_path / name)


@pytest.mark.parametrize("growing", [(), ("i2",), ("i2", "f8")])
@pytest.mark.parametrize(
    "kind", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"]
)
def test_a_netcdf_file_that_was_cut_short(tmp_path, kind, growing):
    path = tmp_path / "u.nc"
    with netCDF4.Dataset(path, "w", format=kind) as dataset:
        dataset.setncatts({"title": "odd", "levels": np.arange(3, dtype="i2")})
        for name, size in {"x": 4, "three": 3, "time": None}.items():
            dataset.createDimension(name, size)
        dataset.createVariable("u_x", "f8", "x", fill_value=9.0)[:] = VALUES
        dataset.createVariable("crs", "f8").assignValue(1.0)  # one number, with no dimension
        for dtype in growing:
            dataset.createVariable(dtype, dtype, ("time", "three"))[:] = np.ones((4, 3))
    assert read(path).tolist() == VALUES
    whole = path.read_bytes()
    for length in (len(whole) - 3, len(whole) - 20, len(whole) // 2, 40):
        path.write_bytes(whole[:length])
        with pytest.raises(KvnError, match="not a whole NetCDF file"):
            read(path)


@pytest.mark.parametrize(
    ("points", "given"),
    [([4, 4], "xy"), ([4, 4], "y"), ([4, 3, 4], "zyx"), ([4], "xt"), ([4, 4], "txy")],
)
def test_plain_hdf5_with_axes_of_one_length(tmp_path, points, given):
    """The dimensions are those that NetCDF makes up for a file from h5py."""
    shape = [4] * ("t" in given) + points
    values = np.arange(float(np.prod(shape))).reshape(shape)
    data = {"u_x": ([f"phony_dim_{k}" for k in range(len(shape))], values)}
    for axis in given:
        n = 4 if axis == "t" else points["xyz".index(axis)]
        data[axis] = (
            f"phony_dim_{shape.index(n)}",
            (np.arange(n) - n / 2)[:: -1 if axis == "y" else 1],
        )
    xr.Dataset(data).to_netcdf(tmp_path / "u.nc")
    expected = values[-1] if "t" in given else values
    with pytest.warns(KvnWarning, match="does not say which axis is which"):
        found = read(tmp_path / "u.nc", points)
    assert found.tolist() == (expected[:, ::-1] if "y" in given else expected).tolist()


@pytest.mark.parametrize("name", ["u.npy", "u.nc", "u.csv"])
def test_a_file_too_large_for_memory_is_called_that(tmp_path, monkeypatch, name):
    np.save(tmp_path / "u.npy", np.ones(2000))
    np.savetxt(tmp_path / "u.csv", np.ones(2000))
    xr.Dataset({"u_x": ("x", np.ones(2000))}).to_netcdf(tmp_path / "u.nc")
    assert read(tmp_path / name, 2000).sum() == 2000
    monkeypatch.setenv("KVN_MEMORY_GB", "1e-5")
    with pytest.raises(KvnError, match=f"{name}: is too large for memory"):
        read(tmp_path / name, 2000)


@pytest.mark.parametrize("other", ["v", "U", "T", "v (m/s)", "U [V]"])
@pytest.mark.parametrize(
    "form", ["x,{}\n-1.5,1\n-0.5,2\n0.5,4\n", "{}\n1\n2\n4\n", "# {}\n1\n2\n4\n"]
)
def test_another_field_of_the_users_own_is_not_read_in_its_place(tmp_path, form, other):
    def column(header, field):
        (tmp_path / "u.csv").write_text(form.format(header))
        source = DataFile(file=str(tmp_path / "u.csv"))
        return read_field(source, field, Grid(points=3), ("u", "v", "U", "T")).tolist()

    assert column(other, other[0]) == column("density", "u") == [1, 2, 4]
    with pytest.raises(KvnError, match="exactly one column or variable 'u'"):
        column(other, "u")

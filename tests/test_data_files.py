import json

import numpy as np
import pytest
import xarray as xr

from helpers import sine
from kvn_plasma import KvnError, KvnWarning, load_case
from kvn_plasma.plasma.model import PlasmaModel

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
    ],
)
def test_a_csv_as_people_save_it(tmp_path, text, encoding):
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
        ("", "has no rows"),
    ],
)
def test_a_csv_that_is_wrong_or_ambiguous(tmp_path, text, message):
    with pytest.raises(KvnError, match=f"initial.u_x: .*{message}"):
        read_csv(tmp_path, text)


def test_other_coordinates_are_placed_in_order_with_a_warning(tmp_path):
    with pytest.warns(KvnWarning, match="ascending order"):
        assert read_csv(tmp_path, "x,u_x\n3,0.001\n0,0.5\n1,-1.25\n2,2\n").tolist() == VALUES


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

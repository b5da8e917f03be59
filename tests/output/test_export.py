import json

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import expm_multiply

from helpers import sine
from kvn_plasma import KvnError, run_case
from kvn_plasma.cli import main
from kvn_plasma.routes import problem


def test_scipy_opens_h_and_evolves_it_to_the_fields(tmp_path, monkeypatch):
    monkeypatch.setattr(problem, "CACHED_STATES", 0)  # a large case, which is renumbered inside
    kvn = {"rescale": "auto", "background": "mean", "protocol": "coherent"}
    case = sine(initial={"B_z": 2}, time={"dt": 0.7, "steps": 1}, kvn=kvn)
    (tmp_path / "c.yaml").write_text(json.dumps(case))
    main(["export", str(tmp_path / "c.yaml"), "--output", str(tmp_path / "h.npz")])
    h, file = sparse.load_npz(tmp_path / "h.npz"), np.load(tmp_path / "h.npz")
    assert abs(h - h.conj().T).max() < 1e-15
    assert file["basis"][[0, 1, 25, 26, 27]].tolist() == [
        [-1, -1],
        [0, -1],
        [24, -1],
        [0, 0],
        [0, 1],
    ]
    state = expm_multiply(-0.7j * h, file["initial"].astype(complex))
    x = state[1:26].real / (np.sqrt(2) * file["rescale"]) + file["background"]
    fields, run = (x / file["scales"]).reshape(-1, *file["points"]), run_case(case)
    for name, values in zip(file["fields"], fields, strict=True):
        assert values == pytest.approx(run[name].values[-1], abs=1e-10)


def test_too_many_states_to_number_are_refused_as_that():
    case = sine(grid={"points": 70000}, kvn={"order": 4}, time={"dt": 1e-3})
    with pytest.raises(KvnError, match=r"limit of 2\^63.*about \[\d{5}\]; or kvn.order 3"):
        run_case(case)


def test_a_circuits_key_has_the_scales_and_replaces_no_other_file(tmp_path):
    (tmp_path / "c.yaml").write_text(json.dumps(sine(plasma={"density": 9}, kvn={"order": 1})))
    export, key = (
        ["export", str(tmp_path / "c.yaml"), "-o", str(tmp_path / "c.qasm")],
        tmp_path / "c.json",
    )
    main(export)
    main(export)
    assert json.loads(key.read_text())["scales"] == {"u_x": 3, "E_x": 0.5}
    key.write_text('{"kvn": {}}')
    with pytest.raises(SystemExit, match="is not an export's"):
        main(export)
    assert key.read_text() == '{"kvn": {}}'

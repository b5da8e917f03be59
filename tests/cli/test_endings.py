"""However a command is cut short, it ends in a line or in silence, and leaves no broken file."""

import json
import os
import re
import subprocess
import sys
from decimal import Decimal
from math import comb
from pathlib import Path

import pytest

from helpers import sine
from kvn_plasma import InteractionSystem, KvnError, run_case
from kvn_plasma.cli import main
from kvn_plasma.core.fock import FockSpace
from kvn_plasma.core.hamiltonian import Hamiltonian

#: No file can grow past this, which a program meets as it does a full disk.
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({0}, {0}))"
#: On a busy machine, a slow start would add a line of progress.
NO_HEARTBEAT = "from kvn_plasma.support import progress; progress.QUIET_SECONDS = 1e3"
CTRL_C_ON_IMPORT = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background shell ignores it
sys.addaudithook(lambda e, a: e == "import" and a[0] == {!r} and signal.raise_signal(signal.SIGINT))
"""


@pytest.fixture(autouse=True)
def _with_a_case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "c.yaml").write_text(json.dumps(sine(plasma={"mass": 1e4})))


def kvn(arguments, before="", stdout=subprocess.DEVNULL):
    script = f"{NO_HEARTBEAT}\n{before}\nfrom kvn_plasma.cli import main\nmain({arguments.split()})"
    command = [sys.executable, "-B", "-c", script]
    done = subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, text=True)
    lines = [line for line in done.stderr.splitlines() if not line.startswith("warning: ")]
    return done.returncode, lines


@pytest.mark.parametrize("arguments", ["plan c.yaml", "new other"])
def test_a_closed_pipe(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe:
        assert kvn(arguments, stdout=pipe) == (141, [])


@pytest.mark.parametrize("module", ["argparse", "numpy"])
def test_ctrl_c_at_the_start(module):
    assert kvn("plan c.yaml", CTRL_C_ON_IMPORT.format(module)) == (130, ["interrupted"])


@pytest.mark.parametrize(
    "arguments", ["run c.yaml --method rk4 -o out.nc", "export c.yaml -o out.npz", "new out"]
)
def test_a_full_disk(arguments):
    status, (line,) = kvn(arguments, FULL_DISK.format(1000))
    assert status == 1
    assert re.fullmatch(r"error: .*out\.\w+: cannot be written .* free space\.", line)
    assert [path.name for path in Path().iterdir()] == ["c.yaml"]


def test_a_full_disk_under_the_standard_output():
    with Path("log").open("w") as log:
        status, (line,) = kvn("plan c.yaml", FULL_DISK.format(10), log)
    assert status == 1
    assert "Free some space" in line


def test_an_overflow_ends_in_one_line(monkeypatch):
    monkeypatch.setattr("kvn_plasma.cli.plan.main", lambda args: float(10**400))
    with pytest.raises(SystemExit, match="past the range of a float"):
        main(["plan", "c.yaml"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"time": {"tau": 1e-300}, "kvn": {"rescale": 1e-30}}, "a step of 0 is past the range"),
        ({"initial": {"u_x": 1e-200, "E_x": 0}, "kvn": {"rescale": "auto"}}, "energy is too small"),
    ],
)
def test_an_underflow_is_refused(changes, message):
    with pytest.raises(KvnError, match=message):
        run_case(sine(**changes))


def test_a_norm_whose_square_is_past_the_range_of_a_float():
    hamiltonian = Hamiltonian(InteractionSystem(2, [([0, 1], [1, -1])]), 20, 1.0)
    hamiltonian.space = FockSpace(10**19, 20)
    exact = Decimal(2 * comb(10**19 + 21, 19)).sqrt()
    assert exact > 1e155
    assert hamiltonian.frobenius_norm == pytest.approx(float(exact))

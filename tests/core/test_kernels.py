"""What the kernels assume of SciPy and Numba, and what they do where it does not hold."""

import errno
import os
import runpy
import sys

import numpy as np
import pytest
from scipy import sparse

from kvn_plasma.core import kernel


@pytest.mark.parametrize("private", [None, lambda *_: None, lambda other, arguments: None])
def test_the_product_needs_nothing_private_of_scipy(monkeypatch, private):
    """The private loop is gone, or no longer adds in place, or has other arguments."""
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "scipy.sparse._sparsetools", type("M", (), {}))
        if private:
            sys.modules["scipy.sparse._sparsetools"].csr_matvec = private
        chosen = kernel._fastest_matvec()
    monkeypatch.setattr(kernel, "csr_matvec", chosen)
    monkeypatch.setattr(kernel, "BLOCK_ROWS", 7)
    rng = np.random.default_rng(0)
    dense = rng.normal(size=(30, 30)) * (rng.random((30, 30)) < 0.2)
    x, total = rng.normal(size=(2, 30))
    expected = total + 2 * dense @ x
    kernel.Kernel(sparse.csr_array(dense), 2)(x, total)
    assert abs(total - expected).max() < 1e-13


MODULE = """
from pathlib import Path
from kvn_plasma.support.compiled import cached

other = Path(__file__).with_name("other.txt")
VALUE = float(other.read_text())

def _fill(array):
    array[0] += VALUE

fill = cached(_fill, other)
"""


def compiled_value(folder, value):
    """Compile, or load, a function that takes a constant from another file."""
    if not (module := folder / "module.py").exists():
        module.write_text(MODULE)
    (folder / "other.txt").write_text(str(value))
    array = np.zeros(1)
    runpy.run_path(str(module), run_name=__name__)["fill"](array)
    return array[0]


def test_a_kept_kernel_follows_its_other_sources(tmp_path, monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    assert compiled_value(tmp_path, 1) == 1
    assert list(tmp_path.rglob("*.nbc"))
    assert compiled_value(tmp_path, 2) == 2


def test_a_kernel_runs_though_the_disk_is_too_full_to_keep_it(tmp_path, monkeypatch):
    refused = []

    def full(source, target):
        refused.append(target)
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "replace", full)
    assert compiled_value(tmp_path, 3) == 3
    assert refused

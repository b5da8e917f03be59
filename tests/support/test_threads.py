import os
import subprocess
import sys

# Small blocks of rows, so that a small case has work for every thread, on a machine of four cores.
SCRIPT = """
import hashlib, os, threading
os.sched_getaffinity = lambda process: {0, 1, 2, 3}
from kvn_plasma import run_case, scaled_state
from kvn_plasma.core import kernel
kernel.BLOCK_ROWS = 2**13
case = {"grid": {"points": [8, 8]}, "initial": {"u_x": "sin(x + y^2)", "B_z": 1}}
case |= {"time": {"dt": 0.02, "steps": 3}}
protocols = ("coherent", "reencode")
runs = [scaled_state(run_case(case | {"kvn": {"protocol": p}}, "qsvt")) for p in protocols]
print(threading.active_count(), hashlib.sha256(b"".join(x.tobytes() for x in runs)).hexdigest())
"""


def test_the_thread_limit_is_used_and_kept_and_changes_no_result():
    digests = set()
    for limit in (1, 2):
        env = os.environ | {"OMP_NUM_THREADS": str(limit), "OPENBLAS_NUM_THREADS": "1"}
        output = subprocess.check_output([sys.executable, "-c", SCRIPT], env=env, text=True)
        threads, digest = output.split()
        assert int(threads) == limit
        digests.add(digest)
    assert len(digests) == 1

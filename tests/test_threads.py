import os
import subprocess
import sys

SCRIPT = """
import hashlib, threading
from kvn_plasma import run_case, scaled_state
case = {"grid": {"points": [12, 12]}, "initial": {"u_x": 1, "B_z": 1}}
case |= {"time": {"dt": 0.02, "steps": 3}}
runs = [scaled_state(run_case(case | {"kvn": {"protocol": p}})) for p in ("coherent", "reencode")]
print(threading.active_count(), hashlib.sha256(b"".join(x.tobytes() for x in runs)).hexdigest())
"""


def test_the_thread_limit_is_kept_and_changes_no_result():
    digests = set()
    for limit in (1, 2):
        env = os.environ | {"OMP_NUM_THREADS": str(limit), "OPENBLAS_NUM_THREADS": "1"}
        output = subprocess.check_output([sys.executable, "-c", SCRIPT], env=env, text=True)
        threads, digest = output.split()
        assert int(threads) <= limit
        digests.add(digest)
    assert len(digests) == 1

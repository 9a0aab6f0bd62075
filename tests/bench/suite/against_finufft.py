"""The transform inside `nufft` beside FINUFFT, a general library for the same sums."""

import ctypes.util
import json
import os
import subprocess

from support.programs import program

from suite.jobs import Json
from suite.report import Session, short, table

# Each of the two may be off by a few times the tolerance, relative to the largest sum.
MOST_DIFFERENCE = 10


def row(session: Session, case: Json) -> list[str]:
    own = [f"{case['dimension']}D, N = {case['modes']}", short(case["tolerance"], 1), f"{case['seconds'] * 1e9:.1f} ns"]
    if "finufft_seconds" not in case:
        return own + ["absent", "", "", ""]
    return own + [f"{case['finufft_seconds'] * 1e9:.1f} ns", f"{case['finufft_seconds'] / case['seconds']:.1f}x",
                  short(case["difference"], 2),
                  session.verdict(case["difference"] < MOST_DIFFERENCE * case["tolerance"])]


def transform(session: Session) -> None:
    """The transform alone, beside FINUFFT if it is installed or BOLTZ_FINUFFT names libfinufft.so."""
    library = os.environ.get("BOLTZ_FINUFFT") or ctypes.util.find_library("finufft")
    command = [program("boltz-transform"), str(1024 if session.quick else 1 << 19), *([library] if library else [])]
    lines = subprocess.check_output(command, env={**os.environ, "OMP_NUM_THREADS": "1"}).splitlines()
    table("The transform, for each real weight",
          ["Case", "Tolerance", "`nufft`", "FINUFFT", "Ahead by", "Difference", "Agreement"],
          (row(session, json.loads(line)) for line in lines))

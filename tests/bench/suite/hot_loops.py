"""The arithmetic rate of the hot loops against the peak of one core."""

import json
import subprocess

from support.programs import program

from suite.report import Session, table


def peak(_: Session) -> None:
    """The share of one core's measured peak that nufft and polar reach."""
    rows = [json.loads(line) for line in subprocess.check_output([program("boltz-hot-loops")]).splitlines()]
    table("Share of peak", ["Loop", "Gflop/s", "Share"],
          ([row["name"], f"{row['flops'] / 1e9:.1f}", f"{row['flops'] / rows[0]['flops']:.0%}"] for row in rows))

"""Sweeps: every combination once, gathered in one table."""

import csv
import io
import json
import math
import re
import signal

import pytest

from boltz_client import QUICK
from support.programs import ROOT, eventually

pytestmark = pytest.mark.sanitize


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text), strict=True))


def jobs_of(daemon):
    return daemon.get("/v1/jobs").json()["jobs"]


def test_every_combination(boltz, daemon):
    velocity = "initial.components.0.velocity"
    boltz.write("saved.json", json.dumps(QUICK).encode("utf-16"))
    boltz("sweep", "saved.json", "--vary", "kernel.strength=0.1, 0.3", "--vary", f"{velocity}=[1,0],[0,-2]",
          "--set", "time.outputs=2", "-o", "sweep.csv")
    rows = rows_of((boltz.folder / "sweep.csv").read_text())
    assert [(row["kernel.strength"], row[velocity], row["time"]) for row in rows] == [
        (strength, drift, time) for strength in ("0.1", "0.3") for drift in ("[1,0]", "[0,-2]") for time in "01"]
    assert list(rows[0])[-7:] == ["entropy", "error_estimate", "id", "state", "notes", "excess_kurtosis",
                                  "collision_frequency"]
    for row in rows:
        assert float(row["collision_frequency"]) == pytest.approx(2 * math.pi * float(row["kernel.strength"]))
        decay = math.exp(-math.pi * float(row["kernel.strength"]) * float(row["time"]))
        assert float(row["pressure_tensor_xx"]) == pytest.approx(1 + 0.2 * decay, abs=0.02)
        assert [float(row["velocity_x"]), float(row["velocity_y"])] == pytest.approx(json.loads(row[velocity]))
        assert float(row["error_estimate"]) == daemon.result(row["id"])["error_estimate"]
    assert daemon.status(rows[0]["id"])["name"] == f"lopsided (kernel.strength=0.1 {velocity}=[1,0])"


def test_jobs_with_different_moments_share_the_columns(boltz, daemon):
    rows = rows_of(boltz("sweep", "job.json", "--vary", "task=collide,evolve"))
    assert [row["entropy"] == "" for row in rows] == [True, False, False, False]
    own = rows_of(daemon.get(f"/v1/jobs/{rows[-1]['id']}/result", format="csv").body.decode())
    assert own[-1].items() <= rows[-1].items()


def test_text_stays_text_in_a_spreadsheet(boltz):
    names = '=SUM(A1,A2),@here,-2+3,"a \\"b\\", c",-0.5,one;=1'
    rows = rows_of(boltz("sweep", "job.json", "--set", "time.outputs=[1]", "--vary", f"name={names}"))
    assert list(dict.fromkeys(row["name"] for row in rows)) == [
        "'=SUM(A1,A2)", "'@here", "'-2+3", '"a \\"b\\", c"', "-0.5", "one;=1"]
    assert '"one;=1"' in boltz.output


def test_a_refused_job_does_not_lose_the_others(boltz):
    message = boltz("sweep", "job.json", "--vary", "kernel.exponent=0,7,1", status=1)
    assert "/kernel/exponent" in message and "kernel.exponent=7" in message and "1 of the 3" in message
    assert [row["state"] for row in rows_of(boltz.output)] == 3 * ["succeeded"] + ["refused"] + 3 * ["succeeded"]
    assert rows_of(boltz.output)[3]["notes"].startswith("/kernel/exponent: must be")


@pytest.mark.parametrize("values, expected", [
    ("0:1:11", "0 0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8 0.9 1"), ("-0.1:0.3:5", "-0.1 0 0.1 0.2 0.3"),
    ("0.7, 3e-20 : 1e-20 : 3", "0.7 3e-20 2e-20 1e-20"),
])
def test_ranges(boltz, values, expected):
    key = "initial.components.0.velocity.0"
    rows = rows_of(boltz("sweep", "job.json", "--set", "task=collide", "--vary", f"{key}={values}"))
    assert [row[key] for row in rows] == expected.split()


@pytest.mark.parametrize("arguments, status, cause", [
    ("", 2, "--vary"), ("--vary solver.modes=8,,10", 2, "empty"), ("--vary solver.centre=[0,0],[1", 2, "not JSON"),
    ("--vary time.end=1 --vary /time/end=2", 2, "twice"), ("--vary time.end=1 --cancel", 2, "--resume"),
    ("--vary time.end=1 --resume x", 2, "tag"), ("--vary time.end=1 -o all.npy", 2, "csv"),
    (" ".join(f"--vary k{i}=1,2,3,4,5,6,7,8" for i in range(6)), 2, "limit of 100000"),
    ("--vary time.end=0:0.1:1", 2, "COUNT"), ("--vary time.end=1:5", 2, "COUNT"),
    ("--vary time.end=1:2:1e99", 2, "limit"),
    ("--vary solver.mode=8,10", 1, "/solver/mode"),
])
def test_mistakes_queue_nothing(boltz, daemon, arguments, status, cause):
    before = len(jobs_of(daemon))
    assert cause in boltz("sweep", "job.json", *arguments.split(), status=status)
    assert len(jobs_of(daemon)) == before


def interrupt(boltz, daemon, arguments, queued):
    """Presses Ctrl-C once that many jobs are queued, and returns the sweep's tag."""
    with boltz.on_terminal(*arguments) as terminal:
        eventually(lambda: len(jobs_of(daemon)) == queued)
        terminal.press_control_c()
        assert terminal.finish() == -signal.SIGINT
    return re.search(r"--resume (\S+)", terminal.text)[1]


def test_resume_through_a_full_queue_repeats_no_job(start_pair):
    daemon, boltz = start_pair("--workers", "0", "--max-queue", "2")
    example = ROOT / "protocol/examples/uploaded-grid"
    sweep = ("sweep", f"{example}.json", "--data", f"{example}.csv", "--set", f"solver={json.dumps(QUICK['solver'])}",
             "--vary", "time.end=0.1,0.2,0.3,0.4,0.5")
    tag = interrupt(boltz, daemon, sweep, queued=2)
    daemon.stop()
    daemon.command += ["--workers", "1"]
    daemon.start()
    rows = rows_of(boltz(*sweep, "--resume", tag))
    assert {row["id"] for row in rows} == {job["id"] for job in jobs_of(daemon)} and len(jobs_of(daemon)) == 5


def test_cancel_a_sweep(start_pair):
    daemon, boltz = start_pair("--workers", "0")
    sweep = ("sweep", "job.json", "--vary", "time.end=1,2,3")
    tag = interrupt(boltz, daemon, sweep, queued=3)
    boltz(*sweep, "--resume", tag, "--cancel")
    assert [job["state"] for job in jobs_of(daemon)] == 3 * ["cancelled"]
    daemon.delete(f"/v1/jobs/{jobs_of(daemon)[0]['id']}")
    daemon.stop()
    daemon.command += ["--workers", "1"]
    daemon.start()
    boltz(*sweep, "--resume", tag, status=1)
    assert [row["state"] for row in rows_of(boltz.output)] == 2 * ["cancelled"] + 3 * ["succeeded"]

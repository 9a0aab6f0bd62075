"""A store written by the first release still opens, on both engines."""

import contextlib
import sqlite3
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support.checks import all_jobs
from support.jobs import LOPSIDED
from support.programs import program

pytestmark = pytest.mark.sanitize


@pytest.fixture(params=["sqlite", "postgresql"])
def old(request, start_daemon, tmp_path):
    with contextlib.closing(sqlite3.connect(tmp_path / "boltzd.sqlite")) as database:
        database.executescript(Path(__file__).with_name("format-1.sql").read_text())
    if request.param == "sqlite":
        return start_daemon("--data", tmp_path)
    url = request.getfixturevalue("postgres").new_database()
    subprocess.run([program("boltzd"), "--data", tmp_path, "--copy-to", url], check=True, capture_output=True)
    return start_daemon("--store", url)


def maxwellians(vx, vy):
    total = 0
    for part in LOPSIDED["components"]:
        (ux, uy), (tx, ty) = part["velocity"], np.broadcast_to(part["temperature"], 2)
        total += part["density"] * np.exp(-(vx - ux) ** 2 / (2 * tx) - (vy - uy) ** 2 / (2 * ty)) / np.sqrt(tx * ty)
    return total / (2 * np.pi)


def test_its_results_fields_and_queue_are_intact(old):
    ids = {job["name"]: job["id"] for job in all_jobs(old)}
    assert {name: old.wait(job_id)["state"] for name, job_id in ids.items()} == {
        "finished": "succeeded", "interrupted": "succeeded", "waiting": "succeeded", "cancelled": "cancelled"}

    for name in ("finished", "interrupted", "waiting"):
        first, *_, last = old.result(ids[name])["moments"]
        assert last["time"] == 1 and last["momentum"] == pytest.approx([0.05, -0.02], abs=1e-12)
        # For Maxwell molecules in 2D, stress decays at half the collision rate.
        assert first["pressure_tensor"][0][1] == pytest.approx(-0.189, rel=0.02)
        assert last["pressure_tensor"][0][1] == pytest.approx(-0.189 * np.exp(-0.5), rel=0.02)

    field = old.field(ids["finished"], time=0, min=-3, max=3, points=9).json()
    exact = maxwellians(*np.meshgrid(*field["axes"], indexing="ij"))
    np.testing.assert_allclose(field["values"], exact.ravel(), atol=5e-3 * exact.max())

    request = old.get(f"/v1/jobs/{ids['finished']}/request").body
    assert old.post("/v1/jobs", request, headers={"Idempotency-Key": "first"}).json()["id"] == ids["finished"]

"""A store that the release left when it was killed opens whole on both engines, and its work gets done."""

import csv
import json
import subprocess

import pytest

from pinned import assert_same_answer, differences, field_distance, load, unpack
from support.daemon import Daemon

STORE = load("store")
ENDED, UNFINISHED = STORE["ended"], STORE["unfinished"]
SUCCEEDED = [name for name, job in ENDED.items() if "result" in job]


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def upgraded(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("upgraded")
    if request.param == "sqlite":
        (folder / "boltzd.sqlite").write_bytes(unpack("store.sqlite"))
        flags = ["--data", folder]
    else:
        postgres = request.getfixturevalue("postgres")
        flags = ["--store", url := postgres.new_database(), "--lease", 2]
        subprocess.run([f"{postgres.programs}/psql", "-Xq", "-v", "ON_ERROR_STOP=1", url],
                       input=unpack("store.postgresql"), stdout=subprocess.DEVNULL, check=True)
    with Daemon(folder, *flags, "--threads", 1) as daemon:
        yield daemon


@pytest.mark.parametrize("name", ENDED)
def test_an_ended_job_has_its_status(upgraded, name):
    then = ENDED[name]["status"]
    assert differences(upgraded.status(then["id"]), then) == []


@pytest.mark.parametrize("name", SUCCEEDED)
def test_stored_frames_give_what_the_release_served(upgraded, name):
    pinned = ENDED[name]
    job_id = pinned["result"]["id"]
    assert differences(upgraded.result(job_id), pinned["result"]) == []
    assert field_distance(upgraded, job_id, pinned) < 1e-12
    assert upgraded.get(f"/v1/jobs/{job_id}/request").expect(200).json() == json.loads(pinned["request"])

    table = upgraded.get(f"/v1/jobs/{job_id}/result", format="csv").expect(200).body.decode()
    for today, then in zip(csv.reader(table.splitlines()), csv.reader(pinned["csv"].splitlines()), strict=True):
        assert today[:len(then)] == then


def test_a_new_job_starts_from_a_stored_output(upgraded):
    pinned = ENDED["logarithmic"]
    middle, last = pinned["fields"][1:]
    start = middle["query"]["time"]
    job = {**json.loads(pinned["request"]), "initial": {"type": "job", "id": pinned["result"]["id"], "time": start},
           "time": {"end": last["query"]["time"] - start, "outputs": 2}}
    expected = {"fields": [{**last, "query": {**last["query"], "time": job["time"]["end"]}}]}
    assert field_distance(upgraded, upgraded.run(job)["id"], expected) < job["solver"]["accuracy"]


@pytest.mark.parametrize("name", UNFINISHED)
def test_an_unfinished_job_ends_as_if_never_interrupted(upgraded, name):
    pinned = UNFINISHED[name]
    status = upgraded.wait(pinned["id"])
    assert (status["state"], status["attempts"]) == ("succeeded", 1 if name == "waiting" else 2), status
    assert_same_answer(upgraded, upgraded.result(pinned["id"]), pinned)

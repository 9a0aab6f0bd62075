"""A job's life, from submission to deletion."""

import json
import re
import time
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.checks import all_jobs, assert_equal_to_rounding, await_death, await_outputs, await_solver, outputs_so_far
from support.jobs import ENDLESS, ONE_LONG_EVALUATION, TRIVIAL, evolution
from support.programs import ROOT, eventually
from support.wire import events, problem

pytestmark = [pytest.mark.sanitize, pytest.mark.threads]

GRID_JOB = (ROOT / "protocol/examples/uploaded-grid.json").read_bytes()
GRID_FILE = (ROOT / "protocol/examples/uploaded-grid.csv").read_bytes()


def test_a_job_comes_back_by_its_uuid(service):
    job = {"name": "'); DROP TABLE jobs; --\n\u00e9\U0001f600", **evolution(4)}
    reply = service.post("/v1/jobs", job).expect(201)
    queued = reply.json()
    assert uuid.UUID(queued["id"]).version == 4 and reply.headers["Location"] == f"/v1/jobs/{queued['id']}"
    assert (queued["state"], queued["attempts"], queued["started_at"]) == ("queued", 0, None)

    done = service.wait(queued["id"].upper())
    assert (done["id"], done["name"], done["state"], done["error"]) == (queued["id"], job["name"], "succeeded", None)
    assert done["attempts"] == 1 and done["progress"] == {"fraction": 1, "time": 1}
    assert done["created_at"] <= done["started_at"] <= done["finished_at"]
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z", done["finished_at"])
    assert [record["time"] for record in service.result(done["id"])["moments"]] == [0, 0.25, 0.5, 0.75, 1]
    assert len(service.get(f"/v1/jobs/{done['id']}/result", format="csv").body.splitlines()) == 6
    assert service.field(done["id"], time=0.25, points=3).json()["time"] == 0.25
    assert service.get(f"/v1/jobs/{done['id']}/request").json() == job
    assert "succeeded" in problem(service.post(f"/v1/jobs/{done['id']}/cancel"), 409)
    problem(service.get(f"/v1/jobs/{done['id']}/data"), 404)
    eventually(lambda: f"job={done['id']} succeeded" in service.log())


def test_an_upload_is_kept_and_solved(service):
    job_id = service.run(GRID_JOB, GRID_FILE)["id"]
    assert service.get(f"/v1/jobs/{job_id}/data").body == GRID_FILE


def test_a_job_outlives_the_one_it_starts_from(serve):
    daemon = serve("--workers", 1)
    first = daemon.run(evolution(4))
    blocker = daemon.submit(ENDLESS)
    assert "still" in problem(daemon.post("/v1/jobs", {**evolution(4), "initial": {"type": "job", "id": blocker}}), 422)
    sequel = {**evolution(4), "initial": {"type": "job", "id": first["id"], "time": 0.5}}
    second = daemon.submit(sequel)
    for job_id in (first["id"], blocker):
        daemon.delete(f"/v1/jobs/{job_id}").expect(204)
    assert daemon.wait(second)["state"] == "succeeded"
    start = daemon.result(second)["moments"][0]
    assert_equal_to_rounding(start["energy"], first["moments"][2]["energy"])
    assert daemon.post("/v1/jobs", sequel).expect(422).json()["errors"][0]["pointer"] == "/initial/id"


def test_cancel_keeps_outputs_and_wakes_waiters(service):
    job_id = service.submit(ENDLESS)
    await_outputs(service, job_id, 3)
    assert "running" in problem(service.get(f"/v1/jobs/{job_id}/result"), 409)
    assert service.status(job_id, wait=0.05)["state"] == "running"
    with ThreadPoolExecutor() as threads:
        waiter = threads.submit(service.status, job_id, wait="6e+1")
        for _ in range(2):
            assert service.post(f"/v1/jobs/{job_id}/cancel").expect(200).json()["state"] == "cancelled"
        assert waiter.result(4)["state"] == "cancelled"
    assert len(outputs_so_far(service, job_id)) == 3
    assert service.field(job_id, points=3).json()["time"] == 2e-5


@pytest.mark.parametrize("method, suffix", [("POST", "/cancel"), ("DELETE", "")])
def test_a_long_evaluation_stops_within_a_second(serve, method, suffix):
    daemon = serve("--workers", 1, "--lease", 60)
    job_id = daemon.submit(ONE_LONG_EVALUATION)
    solver = await_solver(daemon)
    time.sleep(0.3)
    assert daemon.request(method, f"/v1/jobs/{job_id}{suffix}").status in (200, 204)
    await_death([solver], 1)
    daemon.run(TRIVIAL)


def test_a_deleted_job_is_gone_from_every_route(service):
    job_id = service.run(TRIVIAL)["id"]
    assert service.delete(f"/v1/jobs/{job_id}").expect(204).body == b""
    for suffix in ("", "?wait=5", "/request", "/result", "/field", "/events"):
        assert job_id in problem(service.get(f"/v1/jobs/{job_id}{suffix}"), 404)
    problem(service.post(f"/v1/jobs/{job_id}/cancel"), 404)
    problem(service.delete(f"/v1/jobs/{job_id}"), 404)


def test_a_failed_job_says_why(service):
    job = {**evolution(1), "time": {"end": 4000, "step": 40, "outputs": 2}}
    reply = service.post("/v1/jobs", job).expect(201)
    failed = service.wait(reply.json()["id"])
    assert (failed["state"], failed["attempts"], failed["error"]["kind"]) == ("failed", 1, "unstable")
    assert failed["error"]["detail"] in problem(service.get(f"/v1/jobs/{failed['id']}/result"), 409)


def test_pages_are_stable_while_jobs_come_and_go(serve):
    daemon = serve("--workers", 0)
    ids = [daemon.submit(TRIVIAL) for _ in range(7)][::-1]
    first = daemon.get("/v1/jobs", limit=3).json()
    newer = daemon.submit(TRIVIAL)
    daemon.delete(f"/v1/jobs/{ids[2]}")
    rest = all_jobs(daemon, limit=2, after=first["next"])
    assert [job["id"] for job in first["jobs"] + rest] == ids

    daemon.post(f"/v1/jobs/{ids[4]}/cancel")
    assert [job["id"] for job in all_jobs(daemon, state="cancelled")] == [ids[4]]
    assert [job["id"] for job in all_jobs(daemon, state="queued", limit=2)] == [newer, *ids[:2], ids[3], *ids[5:]]
    assert [job["id"] for job in all_jobs(daemon, prefix=ids[4][:10].upper())] == [ids[4]]
    assert all_jobs(daemon, prefix=ids[4], state="queued") == []
    assert outputs_so_far(daemon, newer) == []
    problem(daemon.get(f"/v1/jobs/{newer}/field"), 409)


def test_jobs_are_found_by_the_text_in_their_names(serve):
    daemon = serve("--workers", 0)
    names = ["argon 50%", "Argon_2", "it's \\x41 \u00e9", "a+b&c", ""]
    ids = [daemon.submit({**TRIVIAL, "name": name}) for name in names]
    daemon.submit(TRIVIAL)
    for text in ["rgon", "Argon", "%", "_", "'", "\\", "\\x41", "A", "\u00e9", "303", "+b&", " ", "' OR ''='", "a%n"]:
        assert [job["name"] for job in all_jobs(daemon, q=text, limit=1)] == [n for n in names[::-1] if text in n]
    assert len(all_jobs(daemon, q="")) == 6 and all_jobs(daemon, q=b"\xff") == []
    daemon.post(f"/v1/jobs/{ids[0]}/cancel")
    assert [job["id"] for job in all_jobs(daemon, q="rgon", state="queued")] == [ids[1]]
    assert [len(all_jobs(daemon, q="rgon", prefix=job_id)) for job_id in ids[1:3]] == [1, 0]


def test_an_idempotency_key_makes_one_job(serve):
    daemon = serve("--workers", 0)
    key = {"Idempotency-Key": "sweep 7"}
    with ThreadPoolExecutor(6) as threads:
        replies = list(threads.map(lambda _: daemon.post("/v1/jobs", GRID_JOB, GRID_FILE, key), range(6)))
    assert sorted(reply.status for reply in replies) == [200] * 5 + [201]
    assert len({reply.headers["Location"] for reply in replies}) == 1

    daemon.stop()
    daemon.start()
    assert daemon.post("/v1/jobs", GRID_JOB, GRID_FILE, key).headers["Idempotency-Replayed"] == "true"
    assert "Idempotency-Key" in problem(daemon.post("/v1/jobs", TRIVIAL, headers=key), 422)
    assert "Idempotency-Key" in problem(daemon.post("/v1/jobs", GRID_JOB, GRID_FILE + b"\n", key), 422)
    problem(daemon.post("/v1/jobs", TRIVIAL, headers={"Idempotency-Key": "k" * 256}), 400)
    assert len(all_jobs(daemon)) == 1


def test_events_tell_the_whole_story_and_resume(serve):
    daemon = serve("--workers", 1)
    blocker = daemon.submit(ENDLESS)
    job_id = daemon.submit(evolution(150, outputs=151))
    blocked, stream = events(daemon, blocker), events(daemon, job_id)
    assert next(data for name, _, data in blocked if name == "progress")["fraction"] < 1
    daemon.delete(f"/v1/jobs/{blocker}")
    assert list(blocked)[-1] == ("deleted", "end", {"id": blocker})

    story = list(stream)
    assert story[0][0] == "state" and story[0][2]["state"] == "queued"
    assert story[-1] == ("state", "end", daemon.status(job_id))
    records = [(number, data) for name, number, data in story if name == "moments"]
    assert records == [(str(i), record) for i, record in enumerate(daemon.result(job_id)["moments"])]

    assert [number for _, number, _ in events(daemon, job_id, {"Last-Event-ID": "148"})] == ["149", "150", "end"]
    daemon.get(f"/v1/jobs/{job_id}/events", after="end").expect(204)
    problem(daemon.get(f"/v1/jobs/{job_id}/events", after="-1"), 400)


def test_an_estimate_queues_nothing(serve):
    daemon = serve("--workers", 0)
    estimate = daemon.post("/v1/estimates", json.dumps(evolution(100))).expect(200).json()
    assert estimate["solver"]["modes"] == 10 and estimate["seconds"] > 0 and estimate["memory_bytes"] > 0
    assert all_jobs(daemon) == []


def test_formulas_are_checked_at_submission(service):
    job = {**TRIVIAL, "initial": {"type": "expression", "f": "1 + vx^2"}}
    for route in ("/v1/jobs", "/v1/estimates"):
        assert service.post(route, job).expect(422).json()["errors"][0]["pointer"] == "/initial/f"
    service.run({**TRIVIAL, "initial": {"type": "expression", "f": "exp(-vx^2 - vy^2 / 2)"}})


def test_retention_deletes_only_jobs_that_have_ended(serve):
    daemon = serve("--workers", 0, "--retention", "0.2s")
    kept, ended = daemon.submit(TRIVIAL), daemon.submit(TRIVIAL)
    daemon.post(f"/v1/jobs/{ended}/cancel")
    eventually(lambda: [job["id"] for job in all_jobs(daemon)] == [kept])

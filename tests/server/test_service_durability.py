"""Nothing acknowledged is lost, whatever dies."""

import contextlib
import json
import os
import random
import signal
import sqlite3
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.checks import all_jobs, answer, assert_equal_to_rounding, await_death, await_outputs, await_solver, send
from support.daemon import refusal
from support.jobs import ENDLESS, LOPSIDED, TRIVIAL, evolution
from support.load import Submitter
from support.programs import eventually, process_status
from support.wire import dial, events, head, problem, read_reply

ADAPTIVE = {"dimension": 2, "initial": LOPSIDED, "time": {"end": 3, "outputs": 40},
            "solver": {"algorithm": "nufft", "accuracy": 1e-4}}


def kill_solver(daemon):
    send(await_solver(daemon))


def kill_daemon(daemon):
    solvers = daemon.solvers()
    daemon.kill()
    await_death(solvers, 5)
    daemon.start()


def restart_daemon(daemon):
    daemon.stop()
    daemon.start()


@pytest.mark.sanitize
@pytest.mark.parametrize("interrupt", [kill_solver, kill_daemon, restart_daemon])
def test_a_job_resumes_between_outputs(serve, interrupt):
    daemon = serve("--workers", 1, "--checkpoint-interval", 0.01)
    job_id = daemon.submit({**ENDLESS, "time": {**ENDLESS["time"], "outputs": 2}})
    reached = eventually(lambda: daemon.status(job_id)["progress"]["time"] > 1e-4 and daemon.status(job_id))
    interrupt(daemon)
    resumed_at = float(eventually(lambda: daemon.log().partition("resuming from time ")[2]).split()[0])
    assert resumed_at > reached["progress"]["time"] / 2
    now = daemon.status(job_id)
    assert (now["state"], now["attempts"], now["started_at"]) == ("running", 2, reached["started_at"])


def test_crashes_are_capped_but_clean_stops_are_free(serve):
    daemon = serve("--workers", 1, "--max-attempts", 2)
    job_id, waiting = daemon.submit(ENDLESS), daemon.submit(TRIVIAL)
    for attempt, interrupt in enumerate([restart_daemon, kill_solver, restart_daemon, kill_solver], 1):
        eventually(lambda: daemon.status(job_id)["attempts"] == attempt)
        interrupt(daemon)
    failed = daemon.wait(job_id)
    assert (failed["attempts"], failed["error"]["kind"]) == (4, "crashed") and "signal 9" in failed["error"]["detail"]
    assert daemon.wait(waiting)["state"] == "succeeded"


@pytest.mark.sanitize
@pytest.mark.parametrize("ending", ["failed", "cancelled"])
def test_a_retried_job_goes_on_from_its_checkpoint(serve, ending):
    daemon = serve("--workers", 1, "--max-attempts", 1)
    job = evolution(1000, outputs=41)
    job_id = daemon.submit(job)
    path = f"/v1/jobs/{job_id}"
    await_outputs(daemon, job_id, 3)
    send(await_solver(daemon), signal.SIGSTOP)
    assert "is running" in problem(daemon.post(path + "/retry"), 409)
    kill_solver(daemon) if ending == "failed" else daemon.post(path + "/cancel")
    assert daemon.wait(job_id)["state"] == ending

    queued = daemon.post(path + "/retry").expect(200).json()
    assert (queued["state"], queued["error"], queued["finished_at"]) == ("queued", None, None)
    done = daemon.wait(job_id)
    assert (done["state"], done["attempts"]) == ("succeeded", 2) and "resuming from" in daemon.log()
    assert_equal_to_rounding(answer(daemon, job_id), answer(daemon, daemon.run(job)["id"]))
    assert "has succeeded" in problem(daemon.post(path + "/retry"), 409)


def test_a_retry_renews_the_allowance_of_crashes(start_daemon):
    daemon = start_daemon("--workers", 1, "--max-attempts", 2)
    job_id = daemon.submit(ENDLESS)
    for attempt in range(1, 5):
        eventually(lambda: daemon.log().count("solver: resuming") == attempt - 1)
        await_outputs(daemon, job_id, 3)
        kill_solver(daemon)
        if attempt % 2 == 0:
            assert daemon.wait(job_id)["attempts"] == attempt
            daemon.post(f"/v1/jobs/{job_id}/retry").expect(200)


def test_lost_daemons_are_capped_and_leave_no_solver(serve):
    daemon = serve("--max-attempts", 1)
    job_id = daemon.submit(ENDLESS)
    await_outputs(daemon, job_id, 3)
    send(await_solver(daemon), signal.SIGSTOP)
    kill_daemon(daemon)
    assert daemon.wait(job_id)["error"]["kind"] == "lost"


def test_solvers_run_below_the_api(start_daemon):
    daemon = start_daemon("--nice", 3)
    await_outputs(daemon, daemon.submit(ENDLESS), 1)
    niceness = [int(process_status(pid)[16]) for pid in (daemon.process.pid, await_solver(daemon))]
    assert niceness[1] == min(niceness[0] + 3, 19)


@pytest.mark.sanitize
@pytest.mark.threads
def test_sigterm_is_prompt_with_clients_connected(serve):
    daemon = serve()
    job_id = daemon.submit(ENDLESS)
    await_outputs(daemon, job_id, 3)
    solvers, stream = daemon.solvers(), events(daemon, job_id)
    with contextlib.ExitStack() as stack:
        waiters = [stack.enter_context(dial(daemon, head("GET", f"/v1/jobs/{job_id}?wait=60"))) for _ in range(30)]
        stack.enter_context(dial(daemon, head("POST", "/v1/jobs", "Content-Length: 10") + b"{"))
        daemon.get("/healthz")
        began = time.monotonic()
        daemon.stop()
        assert time.monotonic() - began < 5
        assert all(read_reply(waiter).json()["id"] == job_id for waiter in waiters)
    assert [name for name, _, _ in stream].count("moments") == 3
    await_death(solvers, 0)


@pytest.mark.parametrize("kills", [pytest.param(8, marks=pytest.mark.threads),
                                   pytest.param(200, marks=pytest.mark.slow)])
def test_random_kills_lose_and_change_nothing(serve, kills):
    daemon = serve("--workers", 2, "--max-attempts", 1000, "--checkpoint-interval", 0.02, "--lease", 1)
    jobs = [evolution(400, outputs=41), ADAPTIVE, TRIVIAL]
    expected = [answer(daemon, daemon.run(job)["id"]) for job in jobs]
    chance, submitter = random.Random(kills), Submitter([daemon], jobs)
    with ThreadPoolExecutor() as threads:
        load = threads.submit(submitter.keep_queue_filled, 4)
        try:
            for _ in range(kills):
                time.sleep(chance.uniform(0, 0.35))
                chance.choice([kill_solver, kill_daemon])(daemon)
        finally:
            submitter.stop()
        load.result()

    assert len(all_jobs(daemon)) == len(jobs) + len(submitter.acknowledged)
    for job_id, kind in submitter.acknowledged.items():
        assert daemon.wait(job_id)["state"] == "succeeded"
        assert_equal_to_rounding(answer(daemon, job_id), expected[kind])
    attempts = sum(job["attempts"] - 1 for job in all_jobs(daemon))
    resumed = daemon.log().count("solver: resuming")
    print(f"{len(submitter.acknowledged)} jobs, {attempts} attempts interrupted, {resumed} resumed from a checkpoint")
    assert attempts > 0


def test_a_second_daemon_on_the_directory_is_refused(start_daemon):
    daemon = start_daemon()
    assert "in use by another boltzd" in refusal("--data", daemon.data)
    daemon.run(TRIVIAL)


def test_a_store_from_a_newer_version_is_refused(start_daemon, postgres):
    url = postgres.new_database()
    local, shared = start_daemon(), start_daemon("--store", url)
    local.stop()
    shared.stop()
    with contextlib.closing(sqlite3.connect(local.data / "boltzd.sqlite")) as database:
        database.execute("PRAGMA user_version = 99")
    postgres.query(url, "INSERT INTO boltz.store_format VALUES (99)")
    assert "newer version" in refusal("--data", local.data)
    assert "newer version" in refusal("--store", url)


def test_a_backup_of_a_running_store_restores(start_daemon, tmp_path):
    daemon = start_daemon()
    done, running = daemon.run(evolution(4))["id"], daemon.submit(ENDLESS)
    await_outputs(daemon, running, 3)
    with contextlib.closing(sqlite3.connect(daemon.data / "boltzd.sqlite")) as database:
        database.execute("VACUUM INTO ?", [str(tmp_path / "boltzd.sqlite")])
    (tmp_path / "boltzd.sqlite").chmod(0o644)
    (tmp_path / "notes").touch()
    restored = start_daemon("--data", tmp_path)
    assert {path.stat().st_mode & 0o777 for path in tmp_path.glob("boltzd.*")} == {0o600}
    assert answer(restored, done) == answer(daemon, done)
    eventually(lambda: "resuming from" in restored.log())


def test_deleting_jobs_gives_their_space_back(start_daemon):
    daemon = start_daemon("--workers", 0)

    def used():
        return sum(max(path.stat().st_size, 512 * path.stat().st_blocks) for path in daemon.data.glob("*.sqlite*"))

    ids = [daemon.submit(json.dumps(TRIVIAL).ljust(5_000_000)) for _ in range(4)]
    assert used() > 20e6
    for job_id in ids:
        daemon.delete(f"/v1/jobs/{job_id}").expect(204)
    eventually(lambda: used() < 1e6, 20)


@pytest.fixture
def small_disk(start_daemon, tmp_path):
    """A daemon whose data is on a file system of 8 MiB that only it has mounted, and the path to that from here."""
    private = ["unshare", "--mount"] + ([] if os.geteuid() == 0 else ["--map-root-user"])
    mount = [*private, "sh", "-c", 'mount -t tmpfs -o size=8m disk "$0" && exec "$@"', tmp_path]
    if subprocess.run([*mount, "true"], capture_output=True).returncode != 0:
        pytest.skip("this user may not mount a file system")
    daemon = start_daemon("--data", tmp_path / "data", wrapper=mount)
    return daemon, f"/proc/{daemon.process.pid}/root{tmp_path}"


def test_a_disk_that_others_fill_harms_no_job(small_disk):
    daemon, disk = small_disk
    done = daemon.run(evolution(4))["id"]
    before = answer(daemon, done)
    job = evolution(1000, outputs=101)
    running = daemon.submit(job)
    await_outputs(daemon, running, 1)
    with pytest.raises(OSError), open(f"{disk}/filler", "wb", buffering=0) as filler:
        while True:
            filler.write(bytes(1 << 16))

    assert "disk" in problem(daemon.post("/v1/jobs", TRIVIAL), 507)
    assert "full" in daemon.get("/healthz").expect(503).json()["detail"]
    assert eventually(lambda: daemon.status(running)["error"])["kind"] == "disk_full"
    assert answer(daemon, done) == before

    os.remove(f"{disk}/filler")
    assert daemon.wait(running)["state"] == "succeeded"
    assert_equal_to_rounding(answer(daemon, running), answer(daemon, daemon.run(job)["id"]))


@pytest.mark.parametrize("size", [40_000, 300_000, 1_300_000])
def test_deleting_jobs_frees_a_full_disk(small_disk, size):
    daemon, _ = small_disk
    padded = json.dumps(TRIVIAL).ljust(size)
    ids = []
    while (reply := daemon.post("/v1/jobs", padded)).status == 201:
        ids.append(reply.json()["id"])
    problem(reply, 507)
    for job_id in ids[1:]:
        daemon.delete(f"/v1/jobs/{job_id}").expect(204)
    eventually(lambda: daemon.post("/v1/jobs", padded).status == 201)
    assert daemon.wait(ids[0])["state"] == "succeeded"

"""Several nodes on one PostgreSQL database."""

import collections
import json
import random
import re
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from support.checks import all_jobs, answer, assert_equal_to_rounding, await_death, await_outputs, await_solver, send
from support.daemon import refusal
from support.jobs import ENDLESS, TRIVIAL, evolution
from support.load import Submitter
from support.postgres import PASSWORD
from support.programs import eventually, program
from support.throttle import Throttle
from support.wire import events, problem

API, WORKER = ("--workers", 0), ("--no-api", "--workers", 1, "--threads", 1)


@pytest.fixture
def node(postgres, start_daemon):
    url = postgres.new_database()
    return lambda *flags: start_daemon("--store", url, *flags)


@pytest.mark.sanitize
@pytest.mark.threads
def test_any_node_answers_waits_and_cancels(node):
    """The lease is long, so only announcements can make this quick."""
    front, back, worker = node(*API), node(*API), node(*WORKER, "--lease", 600)
    job_id = front.submit(ENDLESS)
    stream = events(back, job_id)
    next(data for _, number, data in stream if number == "2")
    solver = await_solver(worker)
    with ThreadPoolExecutor() as threads:
        waiter = threads.submit(back.status, job_id, wait=60)
        time.sleep(0.1)
        front.post(f"/v1/jobs/{job_id}/cancel").expect(200)
        await_death([solver], 1)
        assert waiter.result(2)["state"] == "cancelled"
    assert list(stream)[-1][2]["state"] == "cancelled"
    assert back.field(job_id, format="npy").body == front.field(job_id, format="npy").body
    assert not worker.data.exists()


def test_a_lease_outlasts_a_silent_solver(node):
    api, worker = node(*API), node(*WORKER, "--lease", 1)
    job_id = api.submit(ENDLESS)
    send(await_solver(worker), signal.SIGSTOP)
    job = api.status(job_id, wait=2.5)
    assert (job["state"], job["attempts"]) == ("running", 1)


def test_a_woken_worker_can_change_nothing(node):
    api, sleeper = node(*API), node(*WORKER, "--lease", 1)
    job = evolution(600, outputs=7)
    job_id = api.submit(job)
    await_solver(sleeper)
    sleeper.process.send_signal(signal.SIGSTOP)
    node(*WORKER)
    finished = api.wait(job_id)
    before = api.result(job_id)
    sleeper.process.send_signal(signal.SIGCONT)
    eventually(lambda: "attempt 1 dropped" in sleeper.log())
    assert (finished["state"], finished["attempts"]) == ("succeeded", 2)
    assert (api.status(job_id), api.result(job_id)) == (finished, before)


@pytest.mark.sanitize
@pytest.mark.threads
def test_nodes_ride_out_a_database_restart(node, postgres):
    daemon = node("--lease", 2)
    job_id = daemon.submit(ENDLESS)
    await_outputs(daemon, job_id, 3)
    stream = events(daemon, job_id)
    postgres.stop()
    try:
        reply = daemon.post("/v1/jobs", TRIVIAL)
        assert "PostgreSQL" in problem(reply, 503) and reply.headers["Retry-After"]
        assert "PostgreSQL" in daemon.get("/healthz").expect(503).json()["detail"]
        assert b"boltzd_store_up 0" in daemon.get("/metrics").expect(200).body
        time.sleep(2.5)
    finally:
        postgres.start()
    daemon.get("/healthz").expect(200)
    daemon.run(TRIVIAL)
    daemon.post(f"/v1/jobs/{job_id}/cancel").expect(200)
    final = list(stream)[-1][2]
    assert (final["state"], final["attempts"]) == ("cancelled", 1)
    assert PASSWORD not in daemon.log()
    assert PASSWORD.encode() not in Path(f"/proc/{daemon.process.pid}/cmdline").read_bytes()


def through(link, url):
    return f"{url.partition('?')[0]}?host=127.0.0.1&port={link.port}"


@pytest.mark.slow
def test_a_large_job_crosses_a_slow_link(start_daemon, postgres):
    """At 10 Mbit/s it takes longer than a transaction may idle on its way in, and than a lease on its way out."""
    url, body = postgres.new_database(), json.dumps(TRIVIAL).ljust(16 << 20)
    with Throttle(f"{postgres.folder}/.s.PGSQL.5432", 10e6 / 8) as link:
        daemon = start_daemon("--store", through(link, url), "--lease", 5, "--max-attempts", 1)
        assert daemon.wait(daemon.submit(body))["state"] == "succeeded"


# The database notes how many microseconds of the lease are left as each output commits.
LEASE_AUDIT = """CREATE TABLE public.leases (remaining bigint);
    CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS
        'BEGIN INSERT INTO public.leases SELECT lease_until - boltz.store_now() FROM boltz.jobs; RETURN NEW; END';
    CREATE CONSTRAINT TRIGGER audit AFTER INSERT ON boltz.outputs INITIALLY DEFERRED FOR EACH ROW
        EXECUTE FUNCTION note()"""


@pytest.mark.slow
def test_a_lease_outlasts_outputs_that_are_slow_to_store(start_daemon, postgres):
    """Each takes two leases to cross."""
    url = postgres.new_database()
    api = start_daemon("--store", url, *API)
    postgres.query(url, LEASE_AUDIT)
    with Throttle(f"{postgres.folder}/.s.PGSQL.5432", 1e6 / 8) as link:
        start_daemon("--store", through(link, url), *WORKER, "--lease", 1)
        job_id = api.submit({**ENDLESS, "solver": {"algorithm": "fourier", "modes": 192, "directions": 4}})
        await_outputs(api, job_id, 1)
    assert int(postgres.query(url, "SELECT min(remaining) FROM public.leases")) > 0


@pytest.mark.sanitize
@pytest.mark.parametrize("password", ["hunter2", "hun@ter2", "hun/ter2", "hun%ter2", "hun?ter2"])
def test_a_refused_password_is_not_repeated(postgres, password):
    url = postgres.url("postgres").replace(PASSWORD, password)
    said = refusal("--store", url)
    assert "PostgreSQL" in said and "hun" not in said and "ter2" not in said


def test_exit_when_idle_drains_the_queue_and_dead_nodes_jobs(node):
    api, doomed = node(*API), node(*WORKER, "--lease", 1)
    ids = [api.submit(job) for job in (evolution(500), TRIVIAL, TRIVIAL)]
    await_solver(doomed)
    doomed.kill()
    assert node(*WORKER, "--exit-when-idle").process.wait(60) == 0
    assert [api.status(job_id)["state"] for job_id in ids] == ["succeeded"] * 3


def test_exit_when_idle_does_not_wait_for_living_nodes(node):
    busy = node("--lease", 1)
    await_outputs(busy, busy.submit(ENDLESS), 1)
    assert node(*WORKER, "--exit-when-idle").process.wait(30) == 0


@pytest.mark.sanitize
def test_one_command_copies_sqlite_into_postgresql(start_daemon, postgres, tmp_path):
    local = start_daemon("--workers", 1)
    key = {"Idempotency-Key": "first"}
    done = local.wait(local.post("/v1/jobs", {"name": "\u00e9", **evolution(4)}, headers=key).json()["id"])
    running, queued = local.submit(ENDLESS), local.submit(TRIVIAL)
    await_outputs(local, running, 3)
    expected, url = answer(local, done["id"]), postgres.new_database()
    assert "in use" in refusal("--data", local.data, "--copy-to", url)
    assert "no store" in refusal("--data", tmp_path, "--copy-to", url)
    local.kill()

    command = [program("boltzd"), "--data", local.data, "--copy-to", url]
    assert subprocess.check_output(command, text=True) == "copied 3 jobs; 0 were there already\n"
    assert subprocess.check_output(command, text=True) == "copied 0 jobs; 3 were there already\n"
    shared = start_daemon("--store", url, "--workers", 2)
    assert [job["id"] for job in all_jobs(shared)] == [queued, running, done["id"]]
    assert (shared.status(done["id"]), answer(shared, done["id"])) == (done, expected)
    assert shared.post("/v1/jobs", {"name": "\u00e9", **evolution(4)}, headers=key).expect(200).json() == done
    assert shared.wait(queued)["state"] == "succeeded"
    eventually(lambda: f"job={running} solver: resuming" in shared.log())


# The database itself notes every ending, apart from what the daemons say.
AUDIT = """CREATE TABLE public.endings (id text);
    CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS
        'BEGIN INSERT INTO public.endings VALUES (NEW.id); RETURN NEW; END';
    CREATE TRIGGER audit AFTER UPDATE ON boltz.jobs FOR EACH ROW WHEN (NEW.finished_at IS NOT NULL)
        EXECUTE FUNCTION note()"""


def freeze_past_the_lease(api, worker):
    """Stops the worker while it holds a job, until that job has gone to another."""
    while True:
        await_solver(worker)
        worker.process.send_signal(signal.SIGSTOP)
        job_id, attempt = re.findall(r"job=(\S+) attempt (\d+) started", worker.log())[-1]
        eventually(lambda: (job := api.status(job_id))["state"] == "succeeded" or job["attempts"] > int(attempt))
        worker.process.send_signal(signal.SIGCONT)
        if api.status(job_id)["attempts"] > int(attempt):
            return eventually(lambda: f"job={job_id} attempt {attempt} dropped" in worker.log())


@pytest.mark.parametrize("total, rounds", [(40, 1), pytest.param(500, 4, marks=pytest.mark.slow)])
def test_every_job_finishes_exactly_once(start_daemon, postgres, total, rounds):
    url = postgres.new_database()
    flags = ("--store", url, "--lease", 1, "--max-attempts", 100)
    apis = [start_daemon(*flags, *API) for _ in range(2)]
    workers = [start_daemon(*flags, *WORKER) for _ in range(3)]
    jobs = [evolution(100, outputs=11), evolution(20)]
    expected = [answer(apis[0], apis[0].run(job)["id"]) for job in jobs]
    postgres.query(url, AUDIT)

    chance, submitter = random.Random(total), Submitter(apis, jobs)
    with ThreadPoolExecutor() as threads:
        load = threads.submit(submitter.keep_queue_filled, 6)
        try:
            for _ in range(rounds):
                for worker in chance.choices(workers, k=3):
                    time.sleep(chance.uniform(0, 0.3))
                    worker.kill()
                    worker.start()
                freeze_past_the_lease(apis[0], chance.choice(workers))
                postgres.stop(chance.choice(["fast", "immediate"]))
                postgres.start()
            eventually(lambda: len(submitter.acknowledged) >= total or load.done(), 600)
        finally:
            submitter.stop()
        load.result()

    for job_id, kind in submitter.acknowledged.items():
        assert apis[0].wait(job_id)["state"] == "succeeded"
        assert_equal_to_rounding(answer(apis[1], job_id), expected[kind])
    endings = collections.Counter(postgres.query(url, "SELECT id FROM public.endings").split())
    assert endings == dict.fromkeys(submitter.acknowledged, 1)
    print(f"{len(endings)} jobs, {sum(job['attempts'] - 1 for job in all_jobs(apis[0]))} interrupted")

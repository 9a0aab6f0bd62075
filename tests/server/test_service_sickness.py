"""A fault of the node or of the store costs no job anything, shows at /healthz, and ends when its cause does."""

import json
import os
import shutil
import signal

import pytest

from support.checks import answer, assert_equal_to_rounding, await_outputs, await_solver, metric, send
from support.jobs import LOPSIDED_3D, TRIVIAL, evolution
from support.programs import eventually, program
from support.wire import problem

# One charged attempt would fail a job.
STRICT = ("--max-attempts", 1, "--threads", 1)
CHECKED_APART = {**TRIVIAL, "dimension": 3, "initial": LOPSIDED_3D}


def await_sickness(daemon):
    return eventually(lambda: (reply := daemon.get("/healthz")).status == 503 and reply.json()["detail"], 20)


def await_health(daemon):
    eventually(lambda: daemon.get("/healthz").status == 200)


def install(path, script):
    """By renaming, as a package manager does."""
    fresh = path.with_suffix(".new")
    fresh.write_text(f"#!/bin/sh\n{script}\n")
    fresh.chmod(0o700)
    fresh.rename(path)


WORKING = f'exec "{program("boltz-solve")}" "$@"'


@pytest.mark.parametrize("harm, cause", [
    (os.remove, "No such file"),
    (lambda path: path.chmod(0o600), "Permission denied"),
    (lambda path: install(path, f'printf "boltz task 0.0.1%40s" | {WORKING}'), "same build"),
    (lambda path: install(path, "echo a banner that is no frame; exec sleep 60"), "unreadable"),
], ids=["missing", "not executable", "other version", "other program"])
def test_jobs_wait_for_a_solver_that_was_replaced(start_daemon, tmp_path, harm, cause):
    solver = tmp_path / "solver"
    install(solver, WORKING)
    daemon = start_daemon("--solver", solver, "--workers", 2, *STRICT)
    harm(solver)
    ids = [daemon.submit(TRIVIAL) for _ in range(5)]
    assert cause in await_sickness(daemon) and metric(daemon, "boltzd_solver_up") == 0

    install(solver, WORKING)
    jobs = [daemon.wait(job_id) for job_id in ids]
    assert [job["state"] for job in jobs] == ["succeeded"] * 5
    assert sum(job["attempts"] - 1 for job in jobs) <= 2  # a worker may have been on its way to claim one
    daemon.get("/healthz").expect(200)


@pytest.mark.sanitize
@pytest.mark.threads
def test_jobs_wait_for_a_solver_whose_surroundings_broke(serve, tmp_path):
    """Its file stays as it is, so only running it shows the fault, and the cure."""
    solver, library = tmp_path / "solver", tmp_path / "library"
    library.touch()
    install(solver, f'[ -e "{library}" ] || {{ echo no library >&2; exit 127; }}\n{WORKING}')
    daemon = serve("--solver", solver, "--workers", 1, *STRICT)
    library.unlink()
    ids = [daemon.submit(TRIVIAL) for _ in range(5)]
    assert "status 127; it last said: no library" in await_sickness(daemon)
    assert eventually(lambda: daemon.status(ids[0])["error"])["kind"] == "unavailable"
    for route, job in [("/v1/estimates", TRIVIAL), ("/v1/jobs", CHECKED_APART),
                       ("/v1/jobs", json.dumps(TRIVIAL).ljust(100_000))]:
        assert "no library" in problem(daemon.post(route, job), 503)

    library.touch()
    assert [(job["state"], job["attempts"]) for job in map(daemon.wait, ids)] == [
        ("succeeded", 2), *[("succeeded", 1)] * 4]


def test_a_broken_launcher_fails_no_job(start_daemon, tmp_path):
    launcher = tmp_path / "launcher"
    daemon = start_daemon("--launcher", launcher, "--solver", program("boltz-solve"), *STRICT)
    job_id = daemon.submit(TRIVIAL)
    assert "launcher: No such file" in await_sickness(daemon)
    install(launcher, 'exec "$@"')
    assert daemon.wait(job_id)["state"] == "succeeded"


def test_a_node_that_starts_with_the_wrong_solver_says_so_at_once(start_daemon):
    daemon = start_daemon("--solver", shutil.which("false"), "--workers", 0)
    assert "exited with status 1" in daemon.get("/healthz").expect(503).json()["detail"]


def refuse(event, code, condition="true"):
    """SQL that makes PostgreSQL refuse a kind of write as it does under the fault with that code."""
    return f"""CREATE OR REPLACE FUNCTION boltz.refuse() RETURNS trigger LANGUAGE plpgsql AS
        'BEGIN RAISE ''fault {code}'' USING ERRCODE = ''{code}''; END';
        CREATE TRIGGER refusal BEFORE {event} FOR EACH ROW WHEN ({condition}) EXECUTE FUNCTION boltz.refuse();"""


RELENT = "DROP FUNCTION boltz.refuse CASCADE"
# It applies to new sessions, and they keep it after the cure.
READ_ONLY = """ALTER DATABASE {name} SET default_transaction_read_only = on; COMMIT;
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{name}' AND pid <> pg_backend_pid()"""
WRITABLE = "BEGIN READ WRITE; ALTER DATABASE {name} RESET default_transaction_read_only; COMMIT"


@pytest.mark.parametrize("harm, cure, cause", [
    (refuse("INSERT ON boltz.outputs", 53100), RELENT, "fault 53100"),
    pytest.param(refuse("INSERT OR UPDATE ON boltz.jobs", 53100), RELENT, "fault 53100", marks=pytest.mark.slow),
    pytest.param(refuse("INSERT ON boltz.outputs", 58030), RELENT, "fault 58030", marks=pytest.mark.slow),
    pytest.param(READ_ONLY, WRITABLE, "read-only", marks=pytest.mark.threads),
], ids=["no room for outputs", "no room at all", "disk error", "read-only"])
def test_jobs_wait_for_a_database_that_takes_no_writes(start_daemon, postgres, harm, cure, cause):
    url = postgres.new_database()
    name = postgres.query(url, "SELECT current_database()")
    daemon = start_daemon("--store", url, "--workers", 1, "--lease", 1, *STRICT)
    job = evolution(300, outputs=21)
    ids = [daemon.submit(job), daemon.submit(TRIVIAL)]
    await_outputs(daemon, ids[0], 1)
    solver = await_solver(daemon)
    send(solver, signal.SIGSTOP)
    postgres.query(url, harm.format(name=name))
    send(solver, signal.SIGCONT)
    eventually(lambda: cause in await_sickness(daemon))
    assert metric(daemon, "boltzd_store_up") == 0
    assert daemon.status(ids[1], wait=1.2)["attempts"] == 0  # and the running job's lease has run out
    assert cause in await_sickness(daemon)

    postgres.query(url, cure.format(name=name))
    assert [daemon.wait(job_id)["state"] for job_id in ids] == ["succeeded"] * 2
    await_health(daemon)
    assert_equal_to_rounding(answer(daemon, ids[0]), answer(daemon, daemon.run(job)["id"]))
    assert postgres.query(url, "SELECT count(*) FROM boltz.jobs") == "3"


def test_an_idle_node_notices_a_read_only_database(start_daemon, postgres):
    url = postgres.new_database()
    daemon = start_daemon("--store", url, "--workers", 0)
    postgres.query(url, READ_ONLY.format(name=postgres.query(url, "SELECT current_database()")))
    eventually(lambda: "read-only" in await_sickness(daemon))
    assert "read-only" in problem(daemon.post("/v1/jobs", TRIVIAL), 503)
    daemon.get("/v1/jobs").expect(200)


@pytest.mark.sanitize
def test_a_job_that_alone_is_refused_does_not_hold_the_queue(start_daemon, postgres):
    url = postgres.new_database()
    daemon = start_daemon("--store", url, "--workers", 1, "--max-attempts", 2)
    postgres.query(url, refuse("INSERT ON boltz.outputs", 54000, "NEW.time > 0"))
    refused, other = daemon.submit(evolution(4)), daemon.submit(TRIVIAL)
    failed = daemon.wait(refused)
    assert (failed["error"]["kind"], failed["attempts"]) == ("internal", 2) and "54000" in failed["error"]["detail"]
    assert daemon.wait(other)["state"] == "succeeded"

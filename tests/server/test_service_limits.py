"""Input past a limit is refused at once, by a daemon that has little memory. Real input is below the limits."""

import contextlib
import io
import json
import os
import signal
import time

import numpy as np
import pytest

from support.checks import await_solver, metric, send
from support.daemon import Daemon
from support.jobs import ENDLESS, LOPSIDED_3D, ONE_LONG_EVALUATION, TRIVIAL, evolution
from support.programs import eventually, is_sanitized, process_status
from support.wire import dial, events, exchange, head, problem, read_reply

MIB = 1 << 20
GRID_JOB = {"dimension": 3, "initial": {"type": "grid", "min": -7, "max": 7}, "time": {"end": 1},
            "solver": {"accuracy": 1e-2}}


@pytest.fixture(scope="module")
def capped(tmp_path_factory):
    """Default limits, in 512 MiB of address space."""
    wrapper = [] if is_sanitized() else ["prlimit", f"--as={512 * MIB}"]
    folder = tmp_path_factory.mktemp("capped")
    with Daemon(folder, "--workers", 1, "--max-job-memory", "256M", wrapper=wrapper) as daemon:
        yield daemon


@contextlib.contextmanager
def within_a_second(daemon):
    """Of processor time, the daemon's and its children's, so that a busy machine does not matter."""
    def used():
        return sum(map(int, process_status(daemon.process.pid)[11:15])) / os.sysconf("SC_CLK_TCK")

    before = used()
    yield
    assert used() - before < 1 or is_sanitized()


def gaussian(points):
    axis = np.linspace(-7, 7, points)
    vx, vy, vz = np.meshgrid(axis, axis, axis, indexing="ij")
    return vx, vy, vz, np.exp(-(vx - 0.3) ** 2 / 2 - vy ** 2 / 2.4 - vz ** 2 / 1.8)


@pytest.mark.parametrize("body, status, cause", [
    (lambda: b" " * (64 * MIB + 1), 413, "--max-body"),
    (lambda: b"[" * (60 * MIB), 400, "nest"),
    (lambda: b"[" + b"0," * (30 * MIB) + b"0]", 413, "tokens"),
    (lambda: b"[" + b"{}," * (20 * MIB) + b"0]", 413, "tokens"),
    (lambda: evolution(4, outputs=10**9), 422, "10001"),
    (lambda: {**TRIVIAL, "solver": {"algorithm": "direct", "modes": 128}}, 422, "GB|MB|TB|GiB"),
    (lambda: {**ONE_LONG_EVALUATION, "solver": {"algorithm": "fourier", "modes": 96}}, 422, "GB|MB|MiB"),
    (lambda: {**evolution(10**7), "solver": {"algorithm": "nufft", "modes": 96}}, 422, "--max-job-time"),
], ids=["body", "nesting", "numbers", "objects", "outputs", "memory", "3D memory", "time"])
def test_a_job_past_a_limit(capped, body, status, cause):
    body = body()
    with within_a_second(capped):
        detail = problem(capped.post("/v1/jobs", body), status)
    assert any(word in detail for word in cause.split("|")), detail
    capped.run(TRIVIAL)


def test_a_field_past_the_limit(capped):
    job_id = capped.run(TRIVIAL)["id"]
    with within_a_second(capped):
        assert "16777216" in problem(capped.get(f"/v1/jobs/{job_id}/field", points=5000), 422)


@pytest.mark.parametrize("headers", [["Content-Length: 1000000000000"],
                                     ["Content-Length: 70000000", "Expect: 100-continue"]])
def test_a_huge_body_is_refused_before_it_is_sent(capped, headers):
    with within_a_second(capped):
        problem(exchange(capped, head("POST", "/v1/jobs", *headers)), 413)


def test_an_endless_body_is_cut_off(capped):
    with dial(capped, head("POST", "/v1/jobs", "Transfer-Encoding: chunked")) as link:
        with pytest.raises(ConnectionError):
            for _ in range(1000):
                link.sendall(b"100000\r\n" + b" " * MIB + b"\r\n")
        problem(read_reply(link), 413)


def test_the_promised_grids_fit(start_daemon):
    daemon = start_daemon("--workers", 0)
    npy, table = io.BytesIO(), io.BytesIO()
    np.save(npy, gaussian(128)[3])
    daemon.submit(GRID_JOB, npy.getvalue())
    columns = gaussian(64)
    daemon.submit(json.dumps({**GRID_JOB, "initial": {**GRID_JOB["initial"], "values": columns[3].tolist()}}))
    np.savetxt(table, np.reshape(columns, (4, -1)).T, delimiter=",", header="vx,vy,vz,f", comments="")
    daemon.submit({**GRID_JOB, "initial": {"type": "grid"}}, table.getvalue())


@pytest.mark.sanitize
def test_limits_follow_their_flags(start_daemon):
    daemon = start_daemon("--max-body", "1K", "--max-nesting", 2, "--max-tokens", 90, "--max-field-points", 100)
    job_id = daemon.run(TRIVIAL)["id"]
    daemon.submit(json.dumps(TRIVIAL).ljust(1024))
    for body in (json.dumps(TRIVIAL).ljust(1025), [0] * 91):
        problem(daemon.post("/v1/jobs", body), 413)
    problem(daemon.post("/v1/jobs", [[[0]]]), 400)
    daemon.field(job_id, points=10)
    problem(daemon.get(f"/v1/jobs/{job_id}/field", points=11), 422)
    problem(start_daemon("--max-outputs", 4).post("/v1/jobs", evolution(4, outputs=5)), 422)


@pytest.mark.sanitize
def test_a_full_queue_says_when_to_retry(serve):
    daemon = serve("--workers", 0, "--max-queue", 3)
    ids = [daemon.submit(TRIVIAL) for _ in range(3)]
    reply = daemon.post("/v1/jobs", TRIVIAL)
    assert "--max-queue" in problem(reply, 429) and int(reply.headers["Retry-After"]) > 0
    daemon.post(f"/v1/jobs/{ids[1]}/cancel")
    daemon.submit(TRIVIAL)
    problem(daemon.post("/v1/jobs", TRIVIAL), 429)
    problem(daemon.post(f"/v1/jobs/{ids[1]}/retry"), 429)


@pytest.mark.sanitize
@pytest.mark.threads
def test_connections_are_limited_and_idle_ones_closed(start_daemon):
    daemon = start_daemon("--workers", 0, "--max-connections", 3, "--idle-timeout", 1)
    job_id = daemon.submit(TRIVIAL)
    eventually(lambda: metric(daemon, "boltzd_http_connections") == 1)
    with dial(daemon, head("GET", f"/v1/jobs/{job_id}?wait=2.5")) as waiter:
        time.sleep(0.1)
        with dial(daemon) as silent, dial(daemon, b"GET /hea") as halting:
            assert "--max-connections" in problem(daemon.get("/healthz"), 503)
            assert silent.recv(1) == halting.recv(1) == b""
        read_reply(waiter).expect(200)
    daemon.get("/healthz").expect(200)


def test_a_quiet_event_stream_is_not_idle(start_daemon):
    daemon = start_daemon("--workers", 0, "--idle-timeout", 1)
    job_id = daemon.submit(TRIVIAL)
    stream = events(daemon, job_id)
    time.sleep(2)
    daemon.post(f"/v1/jobs/{job_id}/cancel")
    assert [data["state"] for _, _, data in stream] == ["queued", "cancelled"]


@pytest.mark.threads
def test_clients_that_leave_free_their_connections(start_daemon):
    daemon = start_daemon("--workers", 0)
    path = "/v1/jobs/" + daemon.submit(TRIVIAL)
    links = [dial(daemon, head("GET", path + suffix)) for suffix in ("?wait=60", "/events") * 10]
    eventually(lambda: metric(daemon, "boltzd_http_connections") == 21)
    for link in links:
        link.close()
    eventually(lambda: metric(daemon, "boltzd_http_connections") == 1, 4)


def test_unread_fields_hold_up_nothing_and_little_memory(capped):
    job = {"task": "collide", "dimension": 3, "initial": LOPSIDED_3D, "solver": {"algorithm": "polar", "modes": 8}}
    path = f"/v1/jobs/{capped.run(job)['id']}/field?points=256"
    with contextlib.ExitStack() as stack:
        for link in [stack.enter_context(dial(capped, head("GET", path))) for _ in range(6)]:
            assert link.recv(12) == b"HTTP/1.1 200"
        capped.field(capped.run(TRIVIAL)["id"])
        assert metric(capped, "process_resident_memory_bytes") < 128 * MIB or is_sanitized()


def test_a_job_that_outruns_its_time_fails(serve):
    daemon = serve("--max-job-time", 1)
    problem(daemon.post("/v1/jobs", ENDLESS), 422)
    job_id = daemon.submit(evolution(800))
    send(await_solver(daemon), signal.SIGSTOP)
    assert daemon.wait(job_id, 20)["error"]["kind"] == "time_limit"
    assert daemon.solvers() == []


def test_a_worker_applies_its_own_memory_limit(start_daemon):
    """It is queued under a generous limit, and run under a tight one."""
    daemon = start_daemon("--workers", 0)
    job_id = daemon.submit({**TRIVIAL, "solver": {"algorithm": "direct", "modes": 16}})
    daemon.stop()
    daemon.command += ["--workers", 1, "--max-job-memory", "8M"]
    failed = daemon.start().wait(job_id)
    assert (failed["error"]["kind"], failed["attempts"]) == ("too_large", 1)


def test_a_job_that_would_fill_the_store_is_refused(start_daemon):
    daemon = start_daemon("--workers", 0)
    job = {"dimension": 3, "initial": LOPSIDED_3D, "time": {"end": 1, "outputs": 10001}}
    reply = daemon.post("/v1/jobs", {**job, "solver": {"algorithm": "polar", "modes": 96}})
    assert "--max-job-storage" in problem(reply, 422) and reply.json()["errors"][0]["pointer"] == "/time/outputs"
    daemon.submit({**job, "solver": {"algorithm": "polar", "modes": 32}})


@pytest.mark.sanitize
def test_a_worker_applies_its_own_storage_limit(start_daemon):
    """An output of 10 modes in 2D has 121 coefficients."""
    daemon = start_daemon("--workers", 0)
    fitting, excessive = (daemon.submit(evolution(4, outputs=count)) for count in (10, 11))
    daemon.stop()
    daemon.command += ["--workers", 1, "--max-job-storage", 10 * 121 * 8]
    assert daemon.start().wait(fitting)["state"] == "succeeded"
    error = daemon.wait(excessive)["error"]
    assert error["kind"] == "too_large" and "10 fit" in error["detail"]
    assert daemon.result(excessive, partial="true")["moments"] == []
    for route in ("/v1/jobs", "/v1/estimates"):
        assert "--max-job-storage" in problem(daemon.post(route, evolution(4, outputs=11)), 422)


def test_storage_counts_every_species(start_daemon):
    daemon = start_daemon("--max-job-storage", 10 * 2 * 21 * 21 * 8)
    species = [{"name": name, "initial": {"type": "maxwellians", "components": [{"density": 1, "temperature": heat}]}}
               for name, heat in (("cool", 1), ("hot", 2))]
    job = {"dimension": 2, "species": species, "solver": {"modes": 20, "symmetry": False}}
    daemon.post("/v1/estimates", {**job, "time": {"end": 1, "outputs": 10}}).expect(200)
    assert "10 fit" in problem(daemon.post("/v1/estimates", {**job, "time": {"end": 1, "outputs": 11}}), 422)


def test_a_solver_that_outgrows_its_estimate_is_stopped(start_daemon):
    """Parsing this much JSON takes memory that the estimate does not count."""
    bell = np.exp(-np.linspace(-7, 7, 950) ** 2 / 2).round(12)
    job = {**TRIVIAL, "initial": {"type": "grid", "min": -7, "max": 7, "values": np.outer(bell, bell).tolist()}}
    daemon = start_daemon("--max-job-memory", "40M")
    failed = daemon.wait(daemon.submit(job))
    assert (failed["error"]["kind"], failed["attempts"]) == ("memory_limit", 1)

"""Under a crowd of large requests, the daemon's memory keeps its bound and small requests go on."""

import contextlib
import gzip
import io
import json
import re
import select
import socket
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from support.api import multipart
from support.checks import metric
from support.jobs import LOPSIDED_3D, ONE_LONG_EVALUATION, TRIVIAL, evolution
from support.programs import eventually, is_sanitized
from support.wire import dial, head, problem, read_reply

MIB = 1 << 20
# The memory for requests in docs/operation.md, and a part of what the page allows for everything else.
BOUND = (512 + 64) * MIB
CONNECTION_BOUND = 512 << 10

SMALL_3D = {"task": "collide", "dimension": 3, "initial": LOPSIDED_3D, "solver": {"algorithm": "polar", "modes": 8}}
GRID_JOB = {**TRIVIAL, "initial": {"type": "grid", "min": -7, "max": 7}}
# Choosing its resolution takes minutes.
LONG_ESTIMATE = {**ONE_LONG_EVALUATION, "task": "evolve", "time": {"end": 1}, "kernel": {"exponent": 1},
                 "solver": {"algorithm": "nufft", "accuracy": 1e-9}}


def assert_peak_below(daemon, bound):
    peak = 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{daemon.process.pid}/status").read_text())[1])
    print(f"peak resident memory: {peak / MIB:.0f} MiB")
    assert peak < bound or is_sanitized()


def bell(points, kind):
    """As NPY."""
    line, file = np.exp(-np.linspace(-7, 7, points, dtype="f4") ** 2 / 2), io.BytesIO()
    np.save(file, np.outer(255 * line, line).astype(kind))
    return file.getvalue()


def stall(stack, daemon, path, count):
    """Readers that take the status and nothing more. Gives the statuses."""
    links = [stack.enter_context(socket.socket()) for _ in range(count)]
    for link in links:
        link.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        link.settimeout(300)
        link.connect(daemon.address)
        link.sendall(head("GET", path))
    return [int(link.recv(12, socket.MSG_WAITALL)[9:]) for link in links]


class SmallRequests:
    """What other users do meanwhile. Each body is large enough to be counted."""

    def __init__(self, daemon):
        self.daemon = daemon
        self.job_id = daemon.run(evolution(4, outputs=200))["id"]

    def succeed(self, upload_points):
        assert len(self.daemon.result(self.job_id)["moments"]) == 200
        for points in (3, 129):
            self.daemon.field(self.job_id, points=points)
        self.daemon.run(GRID_JOB, bell(upload_points, "f8"))


@pytest.mark.parametrize("points, readers, admitted", [
    ("2,2896,2896", 30, 30),
    pytest.param("256", 130, 130, marks=pytest.mark.slow),
    pytest.param("2,2896,2896", 600, 150, marks=pytest.mark.slow)])
def test_stalled_fields(start_daemon, points, readers, admitted):
    daemon = start_daemon()
    others, path = SmallRequests(daemon), f"/v1/jobs/{daemon.run(SMALL_3D)['id']}/field?format=npy&points={points}"
    with contextlib.ExitStack() as stack:
        statuses = stall(stack, daemon, path, readers)
        assert statuses.count(200) >= admitted and set(statuses) <= {200, 503}
        others.succeed(upload_points=800)
        assert_peak_below(daemon, min(BOUND, (64 + 2 * readers) * MIB))
    eventually(lambda: daemon.request("HEAD", path).status == 200)


@pytest.mark.sanitize
def test_a_field_whose_layers_exceed_a_slab_is_whole(daemon):
    job_id = daemon.run(SMALL_3D)["id"]
    box = {"min": -2, "max": 2, "format": "npy"}
    wide = np.load(io.BytesIO(daemon.field(job_id, **box, points="3,401,401").body))
    coarse = np.load(io.BytesIO(daemon.field(job_id, **box, points="3,41,41").body))
    np.testing.assert_allclose(wide[:, ::10, ::10], coarse, atol=1e-12 * abs(coarse).max())
    vtk = daemon.field(job_id, **{**box, "format": "vtk"}, points="401,401,3").body.partition(b"default\n")[2]
    coarse = np.load(io.BytesIO(daemon.field(job_id, **box, points="41,41,3").body))
    np.testing.assert_allclose(np.frombuffer(vtk[:-1], ">f8").reshape(3, 401, 401).T[::10, ::10], coarse,
                               atol=1e-12 * abs(coarse).max())


@pytest.mark.sanitize
def test_stalled_downloads_of_a_large_file(serve):
    daemon = serve("--workers", 0)
    file = bell(1400, "f8")
    path = f"/v1/jobs/{daemon.submit(GRID_JOB, file)}/data"
    with contextlib.ExitStack() as stack:
        assert stall(stack, daemon, path, 12) == [200] * 12
        assert daemon.get(path).expect(200).body == file
        assert_peak_below(daemon, 6 * len(file))


@pytest.mark.slow
def test_stalled_results(start_daemon):
    daemon = start_daemon()
    others, large = SmallRequests(daemon), daemon.run(evolution(4, outputs=10001))["id"]
    with contextlib.ExitStack() as stack:
        assert set(stall(stack, daemon, f"/v1/jobs/{large}/result", 200)) == {200, 503}
        others.succeed(upload_points=800)
        daemon.field(large, points=1000, format="npy")
        assert_peak_below(daemon, BOUND)


@pytest.mark.slow
def test_large_results_let_small_requests_pass(serve):
    daemon = serve()
    small, large = daemon.run(TRIVIAL)["id"], daemon.run(evolution(4, outputs=10001))["id"]
    with contextlib.ExitStack() as stack:
        links = [stack.enter_context(dial(daemon, head("HEAD", f"/v1/jobs/{large}/result"))) for _ in range(100)]
        select.select(links, [], [])
        for _ in range(3):
            daemon.status(small)
            daemon.result(small)
        assert len(select.select(links, [], [], 0)[0]) < 50
        assert {read_reply(link, "HEAD").status for link in links} == {200}
    assert_peak_below(daemon, 128 * MIB)


@pytest.mark.parametrize("make, uploads, least_taken", [
    pytest.param(lambda: (GRID_JOB, bell(4096, "u1")), 16, 16, marks=pytest.mark.slow, id="bytes"),
    pytest.param(lambda: (GRID_JOB, gzip.compress(bell(4096, "u1"))), 8, 8, marks=pytest.mark.slow, id="gzip"),
    pytest.param(lambda: (GRID_JOB, bell(2850, "f8")), 16, 3, marks=pytest.mark.slow, id="largest files"),
    pytest.param(lambda: (json.dumps(TRIVIAL).ljust(64 * MIB),), 16, 3, marks=pytest.mark.slow, id="largest texts")])
def test_parallel_uploads(serve, make, uploads, least_taken):
    daemon, upload = serve("--workers", 0), make()
    with ThreadPoolExecutor(uploads) as threads:
        replies = [threads.submit(daemon.post, "/v1/jobs", *upload) for _ in range(uploads)]
        while not all(reply.done() for reply in replies):
            daemon.status(daemon.submit(json.dumps(TRIVIAL)), wait=0.2)
    statuses = [reply.result().status for reply in replies]
    assert statuses.count(201) >= least_taken and set(statuses) <= {201, 503}, statuses
    assert_peak_below(daemon, BOUND)


@pytest.mark.parametrize("job, file", [
    (GRID_JOB, lambda: bell(2000, "u1")),
    (GRID_JOB, lambda: gzip.compress(bell(2000, "u1")[:128] + bytes(2000 ** 2))),
    ({**GRID_JOB, "initial": {**GRID_JOB["initial"], "values": [[0] * 700] * 700}}, lambda: None),
], ids=["bytes", "a small gzip", "JSON"])
def test_what_an_upload_expands_to_stays_out_of_the_daemon(start_daemon, job, file):
    """Each comes to over 30 MiB when it is read."""
    daemon = start_daemon("--workers", 0)
    idle = metric(daemon, "process_resident_memory_bytes")
    reply = daemon.post("/v1/jobs", job, file())
    assert reply.status == 201 or "mass" in problem(reply, 422)
    assert_peak_below(daemon, idle + 16 * MIB)


@pytest.mark.slow
def test_a_connection_keeps_its_share_of_memory(start_daemon):
    """A thread's stack stays as deep as its deepest request made it."""
    daemon = start_daemon("--workers", 0)
    body, content_type = multipart(job=GRID_JOB, data=bell(80, "f8"))
    submission = head("POST", "/v1/jobs", f"Content-Length: {len(body)}", f"Content-Type: {content_type}") + body
    daemon.submit(TRIVIAL)
    idle = metric(daemon, "process_resident_memory_bytes")
    with contextlib.ExitStack() as stack:
        for _ in range(300):
            link = stack.enter_context(dial(daemon, submission))
            link.sendall(head("GET", read_reply(link).expect(201).headers["Location"] + "/events"))
            assert link.recv(12) == b"HTTP/1.1 200"
        assert_peak_below(daemon, idle + 300 * CONNECTION_BOUND)


@pytest.mark.slow
def test_stalled_uploads(start_daemon):
    daemon = start_daemon()
    others, (body, content_type) = SmallRequests(daemon), multipart(job=GRID_JOB, data=bytes(16 * MIB))
    start = head("POST", "/v1/jobs", f"Content-Length: {len(body)}", f"Content-Type: {content_type}")
    with contextlib.ExitStack() as stack:
        for size in [16 * MIB] * 40 + [2 * MIB] * 20:
            stack.enter_context(dial(daemon, start + body[:size]))
        others.succeed(upload_points=200)
        daemon.field(others.job_id, points=1000, format="npy")
        assert_peak_below(daemon, BOUND)


@pytest.mark.threads
def test_long_estimates_hold_up_no_brief_one(start_daemon):
    daemon = start_daemon("--workers", 0, "--threads", 1, "--nice", 19)
    body = json.dumps(LONG_ESTIMATE).encode()
    with contextlib.ExitStack() as stack:
        links = [stack.enter_context(dial(daemon, head("POST", "/v1/estimates", f"Content-Length: {len(body)}") + body))
                 for _ in range(3)]
        eventually(lambda: len(daemon.solvers()) == 3)
        eventually(lambda: len(daemon.solvers()) == 2)
        daemon.post("/v1/estimates", TRIVIAL).expect(200)
        assert select.select(links, [], [], 0)[0] == []
    eventually(lambda: daemon.solvers() == [] and metric(daemon, "boltzd_http_connections") == 1, 10)


@pytest.mark.sanitize
def test_an_estimate_has_a_time_limit(start_daemon):
    daemon = start_daemon("--workers", 0, "--max-estimate-time", 0.3)
    assert "--max-estimate-time" in problem(daemon.post("/v1/estimates", LONG_ESTIMATE), 422)
    assert daemon.solvers() == []

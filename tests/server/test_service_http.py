"""The ordinary and the broken ways in which requests arrive."""

import json
import subprocess

import pytest

from support.api import multipart
from support.checks import metric
from support.jobs import TRIVIAL
from support.wire import dial, exchange, head, problem, read_reply

pytestmark = pytest.mark.sanitize

TEXT = json.dumps(TRIVIAL)
BODY = TEXT.encode()
FORM, FORM_TYPE = multipart(job=BODY)


@pytest.fixture(scope="module")
def job_path(service):
    return "/v1/jobs/" + service.run(TRIVIAL)["id"]


@pytest.mark.parametrize("body, content_type", [
    (BODY, "application/x-www-form-urlencoded"),
    (BODY, "multipart/form-data"),
    (TEXT.encode("utf-8-sig"), "text/plain"),
    (TEXT.encode("utf-16"), "application/json"),
    (TEXT.replace("8", "8.0"), "application/json"),
    (FORM, FORM_TYPE),
], ids=["form type", "false multipart", "mark", "utf-16", "whole float", "multipart"])
def test_ordinary_bodies_are_taken(service, body, content_type):
    reply = service.post("/v1/jobs", body, headers={"Content-Type": content_type}).expect(201)
    assert service.get(reply.headers["Location"] + "/request").json() == TRIVIAL


def test_a_chunked_body(service):
    chunks = b"".join(b"%x\r\n%s\r\n" % (len(piece), piece) for piece in (BODY[:9], BODY[9:], b""))
    exchange(service, head("POST", "/v1/jobs", "Transfer-Encoding: chunked") + chunks).expect(201)


def test_expect_100_continue(service):
    with dial(service, head("POST", "/v1/jobs", f"Content-Length: {len(BODY)}", "Expect: 100-continue")) as link:
        assert link.recv(100).startswith(b"HTTP/1.1 100")
        link.sendall(BODY)
        read_reply(link).expect(201)


@pytest.mark.parametrize("body, content_type", [(BODY, "application/json"), (FORM, FORM_TYPE)], ids=["json", "form"])
def test_a_request_that_trickles_holds_up_nobody(service, body, content_type):
    headers = head("POST", "/v1/jobs", f"Content-Length: {len(body)}", f"Content-Type: {content_type}")
    with dial(service, headers) as link:
        for byte in body:
            service.get("/healthz").expect(200)
            link.sendall(bytes([byte]))
        read_reply(link).expect(201)


@pytest.mark.parametrize("body, status", [
    ("", 400), ("[", 400), (TEXT[:-5], 400), (TEXT + "x", 400), (BODY.replace(b"bkw", b"\xff"), 400),
    *((TEXT.replace("8", word), 400) for word in ("NaN", "Infinity", "1e999", '8, "modes": 8')),
    (TEXT.replace("8", '"8"'), 422), ("{}", 422), ("null", 422),
])
def test_bad_bodies_get_a_problem_document(service, body, status):
    assert problem(service.post("/v1/jobs", body), status)


def test_a_compressed_body_is_refused(service):
    problem(service.post("/v1/jobs", BODY, headers={"Content-Encoding": "gzip"}), 415)


def test_an_abandoned_upload_makes_no_job(serve):
    daemon = serve("--workers", 0)
    dial(daemon, head("POST", "/v1/jobs", f"Content-Length: {len(BODY) + 1}") + BODY).close()
    assert daemon.get("/v1/jobs").json() == {"jobs": [], "next": None}


@pytest.mark.parametrize("query", ["?limit=0", "?limit=1.5", "?state=done", "?after=x", "?prefix=%25", "?colour=red",
                                   "?limit=1&limit=2", "?state=queued%00", "/ID?wait=61", "/ID?wait=nan",
                                   "/ID/result?format=xml", "/ID/result?partial=maybe"])
def test_bad_queries_name_the_parameter(service, job_path, query):
    reply = service.get(("/v1/jobs" + query).replace("/v1/jobs/ID", job_path))
    problem(reply, 400)
    assert reply.json()["errors"][0]["parameter"] == query.partition("?")[2].partition("=")[0]


def test_a_plus_in_a_query_is_part_of_its_number(service, job_path):
    assert service.get(job_path + "/field?min=-1e+1&max=1e+1&points=3").json()["axes"][0] == [-10, 0, 10]
    service.get(job_path + "?wait=1e+1").expect(200)


@pytest.mark.parametrize("path", ["/v1", "/v1/jobs/", "/v1/jobs/12", "/v1/jobs%00", "/app/../healthz", "/%ff"])
def test_unknown_paths(service, path):
    problem(service.get(path), 404)


def test_wrong_methods_are_told_the_right_ones(service, job_path):
    for method, path, allowed in [("PUT", "/v1/jobs", "GET, HEAD, POST, OPTIONS"),
                                  ("POST", job_path, "GET, HEAD, DELETE, OPTIONS"),
                                  ("GET", job_path + "/cancel", "POST, OPTIONS"), ("POST", "/", "GET, HEAD, OPTIONS")]:
        reply = service.request(method, path, BODY)
        problem(reply, 405)
        assert reply.headers["Allow"] == allowed


def test_head_is_get_without_the_body(service, job_path):
    for path in ["/", "/healthz", "/nowhere", job_path, job_path + "/result", job_path + "/events",
                 job_path + "/field", job_path + "/field?format=npy"]:
        full, short = service.get(path), service.request("HEAD", path)
        for name in ("Content-Type", "Content-Length"):
            assert short.expect(full.status).headers[name] == full.headers[name]
        with dial(service, head("HEAD", path, "Connection: close")) as link, link.makefile("rb") as stream:
            assert stream.read().partition(b"\r\n\r\n")[2] == b""


def test_built_in_files_are_revalidated(service):
    page = service.get("/?job=1").expect(200)
    assert "default-src" in page.headers["Content-Security-Policy"]
    assert service.get("/", {"If-None-Match": page.headers["ETag"]}).expect(304).body == b""
    assert service.get("/v1/openapi.json").json()["openapi"].startswith("3.1")


def test_metrics_count_and_satisfy_promtool(serve):
    daemon = serve("--workers", 0)
    for _ in range(3):
        daemon.submit(TRIVIAL)
    daemon.get("/nowhere")
    assert metric(daemon, 'boltzd_jobs{state="queued"}') == 3
    assert metric(daemon, 'boltzd_http_requests_total{method="POST",route="/v1/jobs",code="201"}') == 3
    checked = subprocess.run(["promtool", "check", "metrics"], input=daemon.get("/metrics").body, capture_output=True)
    assert (checked.returncode, checked.stdout + checked.stderr) == (0, b"")

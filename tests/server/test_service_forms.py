"""Multipart forms, as libraries and people write them."""

import json

import pytest

from support.daemon import Daemon
from support.programs import ROOT
from support.wire import problem

pytestmark = pytest.mark.sanitize

JOB = (ROOT / "protocol/examples/uploaded-grid.json").read_bytes()
# Its comments look like boundaries, and its last byte like half of a line break.
FILE = b"#--b\r\n# --b--\r\n" + (ROOT / "protocol/examples/uploaded-grid.csv").read_bytes() + b"\r"
TYPE = "multipart/form-data; boundary=b"


def form(header='Content-Disposition: form-data; name="NAME"', boundary="b", end="\r\n", **parts):
    pieces = [f"--{boundary}{end}{header}{end}{end}".replace("NAME", name).encode() + content + end.encode()
              for name, content in (parts or {"job": JOB, "data": FILE}).items()]
    return b"".join(pieces) + f"--{boundary}--{end}".encode()


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    with Daemon(tmp_path_factory.mktemp("forms"), "--workers", 0) as running:
        yield running


@pytest.fixture(scope="module")
def post(daemon):
    return lambda body, content_type=TYPE: daemon.post("/v1/jobs", body, headers={"Content-Type": content_type})


def assert_stored_whole(daemon, reply):
    path = reply.expect(201).headers["Location"]
    assert (daemon.get(path + "/request").body, daemon.get(path + "/data").body) == (JOB, FILE)
    daemon.delete(path)


@pytest.mark.parametrize("content_type, boundary", [
    ("multipart/form-data; boundary=b; charset=UTF-8", "b"),
    ("multipart/form-data;charset=UTF-8;boundary=b;", "b"),
    ("Multipart/Form-Data; Boundary=AaB", "AaB"),
    ('multipart/form-data ; BOUNDARY = "a=b; c:d" ; x=y', "a=b; c:d"),
    ('multipart/form-data; note="boundary=x; boundary=y"; xboundary=z; boundary=b', "b"),
    ("multipart/form-data; boundary====1==", "===1=="),
    ("multipart/form-data", "----WebKitFormBoundary7M"),
])
def test_ways_to_state_the_boundary(daemon, post, content_type, boundary):
    assert_stored_whole(daemon, post(form(boundary=boundary), content_type))


@pytest.mark.parametrize("header", [
    "Content-Type: text/plain; charset=utf-8\r\nContent-Disposition: form-data; name=NAME",
    "Content-Disposition: form-data; name=NAME; filename=f.csv; filename*=utf-8''f.csv",
    'content-disposition:Form-Data;Name="NAME"',
    'Content-Disposition: form-data; filename="a\\"; name=x.csv"; name="NAME"',
    'Content-Disposition: form-data; filename="C:\\runs\\f.csv" ; name = NAME ',
    'Content-Disposition: form-data;\r\n\tname="NAME"\r\nContent-Transfer-Encoding: Binary',
    'Content-Type: text/csv; name="other"\r\nContent-Disposition: form-data; name="NAME"; filename=""',
])
def test_ways_to_name_a_part(daemon, post, header):
    assert_stored_whole(daemon, post(form(header)))


@pytest.mark.parametrize("body", [
    form(data=FILE, job=JOB), form(Job=JOB, DATA=FILE), form(end="\n"), form().rstrip(),
    b"A preamble\r\n--but no boundary\r\n" + form() + b"An epilogue", form().replace(b"--b\r\nC", b"--b \t\r\nC"),
], ids=["file first", "letter case", "line feeds", "no last break", "preamble", "padding"])
def test_ways_to_lay_out_the_body(daemon, post, body):
    assert_stored_whole(daemon, post(body))


def test_a_file_input_left_empty_is_no_file(daemon, post):
    job = json.dumps({**json.loads(JOB), "initial": {"type": "bkw", "time": 2}}).encode()
    reply = post(form('Content-Disposition: form-data; name="NAME"; filename=""', job=job, data=b""))
    problem(daemon.get(reply.expect(201).headers["Location"] + "/data"), 404)


@pytest.mark.parametrize("body, cause", [
    (form()[:-20], "ends before"),
    (form(boundary="c"), "no line with the boundary"),
    (form(file=JOB), "not file"),
    (form(data=FILE), "no part named job"),
    (form(job=JOB, JOB=JOB), "two parts"),
    (form("Content-Disposition: form-data; filename=NAME"), "part 1 of the form has no name"),
    (form("Content-Disposition: form-data; name=NAME\r\nContent-Transfer-Encoding: base64"), "Transfer-Encoding"),
    (form(**{f"part{number}": b"" for number in range(17)}), "more than 16 parts"),
], ids=["truncated", "other boundary", "unknown part", "no job", "two jobs", "no name", "base64", "too many"])
def test_bad_forms_name_the_cause(post, body, cause):
    assert cause in problem(post(body), 400)

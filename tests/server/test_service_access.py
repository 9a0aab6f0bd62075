"""Who is let in."""

import stat

import pytest

from support.daemon import refusal
from support.jobs import TRIVIAL
from support.wire import problem

pytestmark = pytest.mark.sanitize

TOKEN = "c2VjcmV0LXRva2Vu"
FRIEND = "https://plots.example"


@pytest.fixture
def guarded(start_daemon, tmp_path):
    tokens = tmp_path / "tokens"
    tokens.write_text(f"\ufeff# the group's\r\n{TOKEN} \r\n\r\nsecond-token")
    return start_daemon("--workers", 0, "--token-file", tokens, "--allow-origin", f"{FRIEND}:443/")


def test_only_a_whole_token_opens_the_api(guarded):
    for wrong in ("", "Bearer", "Bearer ", f"Bearer {TOKEN[:-1]}", f"Bearer {TOKEN}{TOKEN}", f"Basic {TOKEN}", TOKEN,
                  "Bearer #"):
        for path in ("/v1/jobs", "/metrics", "/v1/nowhere"):
            reply = guarded.get(path, {"Authorization": wrong} if wrong else {})
            assert TOKEN[:-1] not in problem(reply, 401)
            assert reply.headers["WWW-Authenticate"].startswith("Bearer")
    problem(guarded.post("/v1/jobs", TRIVIAL), 401)
    for right in (f"Bearer {TOKEN}", "bearer  second-token"):
        assert guarded.get("/v1/jobs", {"Authorization": right}).json()["jobs"] == []
    assert TOKEN[:-1] not in guarded.log()


def test_the_dashboard_and_health_need_no_token(guarded):
    assert guarded.get("/healthz").expect(200).json()["token_required"] is True
    for path in ("/", "/v1/openapi.json"):
        guarded.get(path).expect(200)


def test_a_listed_origin_gets_cors_on_every_reply(guarded):
    question = {"Origin": FRIEND, "Access-Control-Request-Method": "POST"}
    preflight = guarded.request("OPTIONS", "/v1/jobs", headers=question)
    assert "POST" in preflight.expect(204).headers["Access-Control-Allow-Methods"]
    assert "Authorization" in preflight.headers["Access-Control-Allow-Headers"]
    refused = guarded.post("/v1/jobs", TRIVIAL, headers={"Origin": FRIEND}).expect(401)
    guarded.token = TOKEN
    created = guarded.post("/v1/jobs", TRIVIAL, headers={"Origin": FRIEND}).expect(201)
    for reply in (preflight, refused, created):
        assert (reply.headers["Access-Control-Allow-Origin"], reply.headers["Vary"]) == (FRIEND, "Origin")
    assert "Location" in created.headers["Access-Control-Expose-Headers"]


def test_a_foreign_origin_is_refused_even_with_a_token(guarded):
    guarded.token = TOKEN
    for origin in ("null", "https://plots.exampl", f"{FRIEND}.other.example", f"{FRIEND}:8443", "http://plots.example",
                   "http://127.0.0.1:1"):
        for method in ("POST", "GET", "OPTIONS"):
            reply = guarded.request(method, "/v1/jobs", TRIVIAL, {"Origin": origin})
            assert "--allow-origin" in problem(reply, 403)
            assert "Access-Control-Allow-Origin" not in reply.headers
    assert guarded.get("/v1/jobs", {"Origin": guarded.url}).expect(200).json()["jobs"] == []


def test_a_foreign_host_is_refused(start_daemon):
    daemon = start_daemon("--workers", 0, env={"BOLTZD_ALLOW_HOST": "a.example,boltz.example"})
    for host in ("other.example", "localhost.other.example", "127.0.0.1.other.example:80", "boltz.example.org", ""):
        assert "--allow-host" in problem(daemon.get("/v1/jobs", {"Host": host}), 403)
    for host in ("localhost:9000", "[::1]:8642", "BOLTZ.example", "boltz.example.:443"):
        daemon.get("/v1/jobs", {"Host": host}).expect(200)
    daemon.post("/v1/jobs", TRIVIAL, headers={"Host": "boltz.example", "Origin": "https://boltz.example"}).expect(201)


def test_an_address_beyond_loopback_needs_a_decision(tmp_path):
    for address in ("0.0.0.0:0", "[::]:0"):
        assert "--token-file" in refusal("--data", tmp_path, "--listen", address)


@pytest.mark.parametrize("contents, cause", [(b"", "no token"), (b"# none\n", "no token"), (b"two words", "one token"),
                                             (TOKEN.encode("utf-16"), "UTF-8"), (None, "cannot read")])
def test_a_useless_token_file_stops_the_daemon(tmp_path, contents, cause):
    if contents is not None:
        (tmp_path / "tokens").write_bytes(contents)
    assert cause in refusal("--data", tmp_path / "data", "--token-file", tmp_path / "tokens")


def test_the_data_is_private(start_daemon, tmp_path):
    tmp_path.chmod(0o755)
    for folder in (tmp_path, tmp_path / "new" / "data"):
        start_daemon("--workers", 0, "--data", folder).submit(TRIVIAL)
        assert stat.S_IMODE(folder.stat().st_mode) == 0o700
        assert {stat.S_IMODE(file.stat().st_mode) for file in folder.glob("boltzd.*")} == {0o600}


@pytest.mark.parametrize("flags, cause", [
    (["--worker", "2"], "unknown flag --worker"), (["--workers"], "needs a value"), (["--workers=1.5"], "whole number"),
    (["--max-body", "lots"], "bytes"), (["--allow-origin", "*"], "one site"),
    (["--store", "mysql://x"], "postgresql://"),
    (["--no-api", "--workers", "0"], "at least one worker"), (["--launcher", "mpirun; ls"], "--launcher"),
])
def test_wrong_flags_are_explained(tmp_path, flags, cause):
    assert cause in refusal("--data", tmp_path, *flags, status=2)


def test_a_flag_beats_its_variable(start_daemon, tmp_path):
    assert start_daemon(env={"BOLTZD_WORKERS": "3"}).get("/healthz").json()["workers"] == 3
    assert start_daemon("--workers=0", env={"BOLTZD_WORKERS": "3"}).get("/healthz").json()["workers"] == 0
    assert "BOLTZD_MAX_QUEUE" in refusal("--data", tmp_path, status=2, env={"BOLTZD_MAX_QUEUE": "-1"})

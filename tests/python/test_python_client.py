"""boltz.Client, against real daemons."""

import json
import signal
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import xarray

import boltz.client
import boltz.connection
from python_jobs import FROM_DATA, LOPSIDED, VX, VY, assert_is_lopsided, gaussian
from support.jobs import ENDLESS, TRIVIAL, evolution
from support.programs import eventually
from support.relay import Relay, failing_once


def test_every_route(daemon, tmp_path):
    client = boltz.Client(daemon.url + "/#/jobs")
    job = {**FROM_DATA, "name": "50% & more", "initial": {"type": "grid", "min": [-7, -6], "max": [7, 6]}}
    data = gaussian(VX, VY)
    assert client.estimate(job, data)["seconds"] > 0
    assert max(client.preview(job, data)["pictures"][0]["values"]) > 0
    job_id = client.submit(job, data, key="once")
    assert client.submit(job, data, key="once") == job_id
    events = list(client.events(job_id))
    assert [data["time"] for name, data in events if name == "moments"] == [0, 0.5, 1]
    assert events[-1] == ("state", client.status(job_id)) and client.wait(job_id)["state"] == "succeeded"
    assert_is_lopsided(client.result(job_id))
    assert client.request(job_id) == job and client.data(job_id).endswith(data.tobytes())
    client.dataset(job_id, tmp_path / "run.nc", points=5)
    np.testing.assert_array_equal(xarray.load_dataset(tmp_path / "run.nc").f[-1], client.field(job_id, points=5))
    assert client.integral(job_id, "1 + 1")["values"] == pytest.approx([2] * 3, rel=1e-5)
    assert [status["id"] for status in client.jobs("succeeded", name="% &", prefix=job_id[:4])] == [job_id]

    endless = client.submit(ENDLESS)
    assert client.cancel(endless)["state"] == "cancelled"
    assert client.result(endless, partial=True).error_estimate is None
    assert client.retry(endless)["state"] in ("queued", "running")
    client.delete(endless)
    for missing in (endless, "../../metrics"):
        with pytest.raises(boltz.Refused) as caught:
            client.status(missing)
        assert caught.value.status == 404
    assert client.health()["version"] == client.openapi()["info"]["version"] == boltz.__version__
    assert "boltzd_" in client.metrics()


def test_jobs_follows_pages(start_daemon, monkeypatch):
    monkeypatch.setattr(boltz.client, "PAGE_SIZE", 2)
    client = boltz.Client(start_daemon("--workers", 0).url)
    ids = [client.submit(TRIVIAL) for _ in range(5)]
    assert [status["id"] for status in client.jobs()] == ids[::-1]


def test_the_environment_names_the_daemon_and_its_token(start_daemon, monkeypatch, tmp_path):
    (tmp_path / "tokens").write_text("a-long-enough-test-token\n")
    monkeypatch.setenv("BOLTZ_URL", start_daemon("--token-file", tmp_path / "tokens").url.removeprefix("http://"))
    with pytest.raises(boltz.Refused, match="token"):
        boltz.solve(LOPSIDED)
    monkeypatch.setenv("BOLTZ_TOKEN", "a-long-enough-test-token\r\n")
    assert boltz.solve(LOPSIDED).id and not boltz.solve(LOPSIDED, url="").id


def test_many_jobs_through_a_full_queue_and_a_restart(start_daemon):
    daemon = start_daemon("--workers", 0, "--max-queue", 2)
    strengths = np.array([0.1, 0.2, -1, 0.3, 0.4])
    jobs = [{**LOPSIDED, "kernel": {"strength": strength}} for strength in strengths]
    fractions = []
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(boltz.Client(daemon.url, patience=120).solve_many, jobs, progress=fractions.append,
                              return_exceptions=True)
        eventually(lambda: len(daemon.get("/v1/jobs").json()["jobs"]) == 2)
        daemon.kill()
        daemon.command += ["--workers", "2"]
        daemon.start()
        outcomes = running.result()
    assert outcomes.pop(2).pointers == ["/kernel/strength"] and len(daemon.get("/v1/jobs").json()["jobs"]) == 4
    assert [result.moments["pressure_tensor"][-1, 0, 0] for result in outcomes] == pytest.approx(
        1 + 0.2 * np.exp(-np.pi * strengths[strengths > 0]), abs=2e-3)
    assert fractions == sorted(fractions) and fractions[-1] == 1
    with pytest.raises(boltz.Refused):
        boltz.Client(daemon.url).solve_many(jobs[2:3])


def test_events_go_on_after_a_restart(start_daemon):
    daemon = start_daemon()
    client, times = boltz.Client(daemon.url), []
    for name, data in client.events(client.submit(evolution(1000, outputs=11))):
        if name == "moments":
            times.append(data["time"])
        if name == "moments" and len(times) == 1:
            daemon.kill()
            daemon.start()
    assert times == pytest.approx(np.linspace(0, 1, 11)) and data["state"] == "succeeded"


@pytest.mark.parametrize("failure", ["busy", "cut"])
@pytest.mark.parametrize("route", ["/v1/jobs", "/result", "format=npy"])
def test_a_request_is_tried_again(start_daemon, route, failure):
    daemon = start_daemon()
    with Relay(daemon, failing_once(route, failure)) as relay:
        field = boltz.solve(LOPSIDED, url=relay.url).field(0)
    np.testing.assert_allclose(field.values, gaussian(*field.axes), atol=2e-4)
    assert len(daemon.get("/v1/jobs").json()["jobs"]) == 1


def test_an_absent_or_silent_daemon_is_given_up(start_daemon, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(boltz.Unavailable, match="Start boltzd"):
            boltz.solve(TRIVIAL, url=f"127.0.0.1:{closed.getsockname()[1]}")
    monkeypatch.setattr(boltz.connection, "LONGEST_SILENCE", 0.2)
    daemon = start_daemon()
    daemon.process.send_signal(signal.SIGSTOP)
    with pytest.raises(boltz.Unavailable, match="timed out"):
        boltz.solve(TRIVIAL, url=daemon.url)


def test_patience_ends(start_daemon):
    daemon = start_daemon()
    client = boltz.Client(daemon.url, patience=0.2)
    client.health()
    daemon.stop()
    with pytest.raises(boltz.Unavailable, match="away"):
        client.submit(TRIVIAL)


def test_a_slow_estimate_of_a_live_daemon_is_awaited(daemon, monkeypatch):
    probed = threading.Event()

    def delay_estimate(handler, reply):
        if handler.path == "/healthz":
            probed.set()
        assert probed.wait(60)

    monkeypatch.setattr(boltz.connection, "LONGEST_SILENCE", 2)
    with Relay(daemon, delay_estimate) as relay:
        assert "solver" in boltz.Client(relay.url).estimate(TRIVIAL)


def test_an_upload_past_the_limit(start_daemon):
    with pytest.raises(boltz.Refused, match="limit") as caught:
        boltz.Client(start_daemon("--max-body", "1M").url, patience=1).submit(TRIVIAL, bytes(100 << 20))
    assert caught.value.status == 413


def test_the_token_goes_through_no_proxy_to_this_machine(daemon, monkeypatch):
    with Relay(daemon, lambda handler, reply: handler.answer(200, json.dumps({"by": "proxy"}).encode())) as proxy:
        monkeypatch.setenv("http_proxy", proxy.url)
        monkeypatch.setenv("no_proxy", "")
        assert "version" in boltz.Client(f"http://LOCALHOST:{daemon.address[1]}", "a-secret").health()
        assert boltz.Client("http://elsewhere.invalid").health() == {"by": "proxy"}
    local = ["localhost.", "a.localhost", "127.0.1.1", "127.1", "0.0.0.0", "::1", "::ffff:127.0.0.2"]
    others = ["localhost.invalid", "127.0.0.1.invalid", "128.0.0.1", "::2"]
    assert list(filter(boltz.connection.is_loopback, local + others)) == local

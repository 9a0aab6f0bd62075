"""A daemon that is silent, busy or slow, large downloads, and proxies."""

import signal
import subprocess

import pytest

from boltz_client import Client
from support.programs import program
from support.relay import Relay, failing_once


def test_a_silent_daemon_is_given_up(start_pair):
    daemon, boltz = start_pair()
    daemon.process.send_signal(signal.SIGSTOP)
    commands = [boltz.start(*line.split(), "--patience", "2") for line in ("run job.json", "estimate job.json", "list")]
    for process in commands:
        with process:
            try:
                assert "silent" in process.communicate(timeout=25)[1] and process.returncode == 1
            finally:
                process.kill()


@pytest.mark.slow
@pytest.mark.parametrize("healthy", [False, True])
def test_silence_ends_within_a_minute_by_default(daemon, healthy):
    def stall(handler, reply):
        return not (healthy and handler.path == "/healthz") and handler.server.closing.wait()

    with Relay(daemon, stall) as relay:
        done = subprocess.run([program("boltz"), "--url", relay.url, "wait", "last"], capture_output=True, timeout=60)
    assert done.returncode == 1 and b"silent" in done.stderr


def test_a_slow_answer_of_a_live_daemon_is_awaited(daemon, tmp_path):
    def delay_estimate(handler, reply):
        while handler.path == "/v1/estimates" and handler.server.paths.count("/healthz") < 2:
            assert not handler.server.closing.wait(0.05)

    with Relay(daemon, delay_estimate) as relay:
        assert "solver" in Client(relay.url, tmp_path).json("estimate", "job.json", "--patience", "2")
    assert relay.paths.count("/v1/estimates") == 1


@pytest.mark.sanitize
@pytest.mark.parametrize("failure", ["busy", "cut"])
@pytest.mark.parametrize("command, route", [("field", "/field"), ("result", "format=csv")])
def test_a_download_is_tried_again(boltz, daemon, finished, command, route, failure):
    with Relay(daemon, failing_once(route, failure)) as relay:
        through_relay = boltz(command, finished, "--format", "csv", "--url", relay.url)
    assert "Trying again" in boltz.errors and (failure == "cut" or "short of memory" in boltz.errors)
    assert through_relay == boltz(command, finished, "--format", "csv")


@pytest.mark.sanitize
def test_a_download_that_breaks_off_keeps_the_old_file(boltz, daemon, finished):
    with Relay(daemon, failing_once("/field", "cut")) as relay:
        boltz("field", finished, "-o", boltz.write("f.npy", "earlier"), "--url", relay.url, "--patience", "0", status=1)
    assert (boltz.folder / "f.npy").read_text() == "earlier"
    assert sorted(path.name for path in boltz.folder.iterdir()) == ["f.npy", "job.json"]


@pytest.mark.parametrize("output", ["f.npy", "-"])
def test_a_field_is_not_held_in_memory(boltz, finished, output):
    def peak_bytes(points):
        command = ["time", "--format=%M", program("boltz"), "field", finished, "--points", points, "--format", "npy"]
        done = subprocess.run([*command, "-o", output], cwd=boltz.folder, env=boltz.env, check=True,
                              stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        return 1024 * int(done.stderr)

    assert peak_bytes("3000") - peak_bytes("3") < 8 * 3000 ** 2 / 20


@pytest.mark.sanitize
@pytest.mark.parametrize("address, hosts", [
    ("127.0.0.1", ["LOCALHOST", "boltz.localhost", "127.1", "0x7f.0.0.1", "0.0.0.0", "[::ffff:127.0.0.1]"]),
    ("127.0.1.1", ["127.0.1.1"]),
])
def test_this_machine_is_reached_without_the_proxy(start_daemon, tmp_path, address, hosts):
    daemon = start_daemon("--listen", f"{address}:0")
    boltz = Client(daemon.url, tmp_path)
    with Relay(daemon, lambda handler, reply: handler.answer(404, b"")) as proxy:
        boltz.env.update(http_proxy=proxy.url, no_proxy="", NO_PROXY="", BOLTZ_TOKEN="a-secret")
        for host in hosts:
            with boltz.start("list", "--url", f"http://{host}:{daemon.address[1]}") as process:
                process.communicate()
        assert proxy.paths == []
        boltz("list", "--url", "http://elsewhere.invalid", status=1)
        assert proxy.paths == ["http://elsewhere.invalid/v1/jobs?limit=50"]

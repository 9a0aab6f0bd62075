"""Waiting: the progress bar on a real terminal, Ctrl-C, and a daemon that goes away."""

import json
import re
import shlex
import signal

import pytest

from boltz_client import ENDLESS, QUICK, UUID
from support.programs import eventually

pytestmark = pytest.mark.sanitize


def only_job(daemon):
    (job,) = eventually(lambda: daemon.get("/v1/jobs").json()["jobs"])
    return job["id"]


@pytest.mark.parametrize("columns", [44, 120])
def test_progress_bar_and_control_c(start_pair, columns):
    daemon, boltz = start_pair()
    with boltz.on_terminal("run", boltz.write("long.json", ENDLESS), "--url", daemon.url, columns=columns) as terminal:
        terminal.expect(r"\rrunning \[#*-+\] +\d+%  \d+ (s|min \d\d s|h \d\d min) left")
        terminal.press_control_c()
        assert terminal.finish() == -signal.SIGINT
    assert max(map(len, re.findall(r"\r([^\r\n\x1b]*)\x1b\[K", terminal.text))) < columns

    job = only_job(daemon)
    assert daemon.status(job)["state"] == "running"
    assert f"boltz wait {job} --url {daemon.url}" in terminal.text
    del boltz.env["BOLTZ_URL"]
    boltz(*shlex.split(re.search(r"boltz (cancel .* --url .*)", terminal.text)[1]))
    assert daemon.status(job)["state"] == "cancelled"


def test_bar_is_gone_when_the_table_comes(boltz):
    with boltz.on_terminal("run", "job.json") as terminal:
        assert terminal.finish() == 0
    assert "100%" in terminal.text
    assert terminal.screen()[0].split()[:2] == ["time", "density"]


def test_quiet_and_binary_on_a_terminal(boltz, finished):
    with boltz.on_terminal("wait", finished, "--quiet") as terminal:
        assert terminal.finish() == 0 and terminal.text == f"{finished} succeeded\r\n"
    with boltz.on_terminal("field", finished, "--format", "npy") as terminal:
        assert terminal.finish() == 2 and "-o FILE" in terminal.text
    with boltz.on_terminal("run") as terminal:
        assert terminal.finish() == 2 and "needs a job file" in terminal.text


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_waiting_survives_a_restart(start_pair, ending):
    daemon, boltz = start_pair("--workers", "0")
    with boltz.on_terminal("run", "job.json", "--json") as terminal:
        terminal.expect("queued")
        getattr(daemon, ending)()
        terminal.expect("The daemon is away")
        daemon.command += ["--workers", "1"]
        daemon.start()
        assert terminal.finish() == 0
    screen = "\n".join(terminal.screen())
    assert json.loads(screen[screen.index("{"):]) == daemon.result(only_job(daemon))


def test_patience_ends(start_pair):
    daemon, boltz = start_pair("--workers", "0")
    with boltz.on_terminal("run", "job.json", "--patience", "1") as terminal:
        terminal.expect("queued")
        daemon.stop()
        assert terminal.finish() == 1
    assert re.search(f"Re-attach with: boltz wait {UUID}", terminal.text)


def test_waiting_for_several_reports_each(boltz, daemon, finished):
    deleted, cancelled = daemon.submit(QUICK), daemon.submit(ENDLESS)
    daemon.delete(f"/v1/jobs/{deleted}")
    daemon.post(f"/v1/jobs/{cancelled}/cancel")
    boltz("wait", deleted, cancelled, finished, status=1)
    assert boltz.output == f"{cancelled} cancelled\n{finished} succeeded\n"

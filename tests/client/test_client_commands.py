"""Each command, against what the API itself answers."""

import io
import json
import math
import re
import socket

import numpy as np
import pytest

from boltz_client import ENDLESS, QUICK, UUID, Client
from support.programs import ROOT

pytestmark = pytest.mark.sanitize


def read_table(text):
    header, *rows = text.split("\n\n")[0].splitlines()
    assert {len(row) for row in rows} == {len(header)}
    return dict(zip(header.split(), np.array([row.split() for row in rows], dtype=float).T))


def test_run_prints_a_table_of_the_moments(boltz):
    output = boltz("run", "job.json")
    table = read_table(output)
    assert list(table["time"]) == [0, 0.5, 1]
    assert table["density"] == pytest.approx(1) and table["temperature"] == pytest.approx(1)
    assert table["P_xx"] == pytest.approx(1 + 0.2 * np.exp(-table["time"] / 2), abs=0.02)
    assert re.search(rf"^id +{UUID}$", output, re.M) and re.search(r"^error estimate +\d\.\de-\d\d$", output, re.M)
    assert "\r" not in boltz.errors


def test_table_keeps_six_digits_at_any_magnitude(boltz, daemon):
    output = boltz("run", "job.json", "--set", "initial.components.0.density=3e25", "--set", "time.end=1e-26")
    records = daemon.result(re.search(UUID, output)[0])["moments"]
    table = read_table(output)
    assert table["time"] == pytest.approx([record["time"] for record in records], rel=1e-5, abs=0)
    assert table["P_yy"] == pytest.approx([record["pressure_tensor"][1][1] for record in records], rel=1e-5)


def test_table_tells_early_times_apart(boltz):
    times = [0, 1e-7, 2e-7, 1]
    assert list(read_table(boltz("run", "job.json", "--set", f"time.outputs={times}"))["time"]) == times


def test_collide_prints_the_moments_of_q(boltz):
    output = boltz("run", "job.json", "--set", "task=collide", "--set", "time=null")
    flux = json.loads(re.search(r"^momentum_flux +(.*)$", output, re.M)[1])
    assert flux[0][0] == pytest.approx(-0.1, abs=0.01)


@pytest.mark.parametrize("operands", [(), ("-",)])
def test_job_from_standard_input(boltz, daemon, operands):
    result = boltz.json("run", *operands, stdin=json.dumps(QUICK))
    assert result == daemon.result(result["id"])


def test_submit_wait_status_result(boltz, daemon):
    output = boltz("submit", "job.json")
    assert re.fullmatch(UUID + "\n", output)
    job = output.strip()
    assert boltz("wait", job) == f"{job} succeeded\n"
    assert boltz.json("wait", job) == boltz.json("status", job) == daemon.status(job)
    assert re.search(r"^name +lopsided\nstate +succeeded\nprogress +100%", boltz("status", job), re.M)
    assert boltz.json("result", job) == daemon.result(job)
    assert boltz("result", job, "--format", "csv").encode() == daemon.get(f"/v1/jobs/{job}/result", format="csv").body


@pytest.mark.parametrize("name", ["f.npy", "f.csv", "f.vtk", "f.json", "F.NPY"])
def test_output_name_picks_the_format(boltz, daemon, finished, name):
    assert boltz("field", finished, "--min", "-4", "--max=1e+1", "--points", "5,7", "--time", "0.5", "-o", name) == ""
    expected = daemon.field(finished, min=-4, max=10, points="5,7", time=0.5, format=name.lower().split(".")[1])
    assert (boltz.folder / name).read_bytes() == expected.body


def test_run_saves_a_result_or_a_field(boltz):
    assert "P_xx" in boltz("run", "job.json", "-o", "f.npy")
    assert np.load(boltz.folder / "f.npy").max() == pytest.approx(1 / (2 * math.pi), rel=0.05)
    boltz("run", "job.json", "-o", "moments.csv")
    assert list(np.genfromtxt(boltz.folder / "moments.csv", delimiter=",", names=True)["time"]) == [0, 0.5, 1]


def test_slices_and_marginals(boltz, daemon, finished):
    for option, value in (("vy", "-0.5"), ("marginal", "vx"), ("marginal", "directions"), ("quantity", "ratio")):
        expected = daemon.field(finished, points=9, **{option: value}).json()
        assert json.loads(boltz("field", finished, "--points", "9", f"--{option}", value)) == expected


def test_integrals(boltz, daemon, finished):
    expected = daemon.get(f"/v1/jobs/{finished}/integral", of="1 + c^4").json()
    assert json.loads(boltz("integral", finished, "--of", "1 + c^4", "--json")) == expected
    for form, separator in (((), None), (("--format", "csv"), ",")):
        rows = boltz("integral", finished, "--of", "1 + c^4", *form).splitlines()[1:]
        assert [float(row.split(separator)[1]) for row in rows] == pytest.approx(expected["values"], rel=1e-8)


def test_data_file(boltz, daemon):
    example = ROOT / "protocol/examples/uploaded-grid"
    job = boltz.submit(f"{example}.json", "--data", f"{example}.csv", "--set", "time.end=0.01")
    assert daemon.get(f"/v1/jobs/{job}/data").body == example.with_suffix(".csv").read_bytes()

    v = np.linspace(-6, 6, 33)
    buffer = io.BytesIO()
    np.save(buffer, np.exp(-(v[:, None] - 0.5) ** 2 / 2 - v ** 2 / 2) / (2 * math.pi))
    result = boltz.json("run", "job.json", "--data", boltz.write("f.npy", buffer.getvalue()),
                        "--set", 'initial={"type": "grid", "min": -6, "max": 6}')
    assert result["moments"][0]["velocity"] == pytest.approx([0.5, 0], abs=1e-3)


def test_estimate_queues_nothing(start_pair):
    daemon, boltz = start_pair()
    assert boltz.json("estimate", "job.json")["solver"] == daemon.post("/v1/estimates", QUICK).json()["solver"]
    output = boltz("estimate", "job.json", "--set", "solver.modes=20", "--set", "solver.algorithm=nufft")
    assert re.search(r"modes 20.*^time +[\d.]+ (s|min).*^memory +\d+ MB", output, re.M | re.S)
    assert daemon.get("/v1/jobs").json()["jobs"] == []


def test_cancel_partial_result_and_delete(boltz, daemon):
    jobs = [daemon.submit(ENDLESS) for _ in range(2)]
    assert boltz("cancel", *jobs) == "".join(f"{job} cancelled\n" for job in jobs)
    assert "was cancelled" in boltz("wait", jobs[0], status=1)
    assert "cancelled" in boltz("result", jobs[0], status=1)
    assert boltz.json("result", jobs[0], "--partial")["partial"]
    assert jobs[1] in boltz("result", jobs[1], "--partial")
    boltz("delete", *jobs)
    assert [daemon.get(f"/v1/jobs/{job}").status for job in jobs] == [404, 404]
    boltz("status", jobs[0], status=1)


def test_id_prefixes(start_pair):
    daemon, boltz = start_pair("--workers", "0")
    jobs = sorted(daemon.submit(QUICK) for _ in range(17))
    first, second = next(pair for pair in zip(jobs, jobs[1:]) if pair[0][0] == pair[1][0])
    assert boltz.json("status", first[:10].upper())["id"] == first
    message = boltz("delete", second, first[0], status=1)
    assert "more than one" in message and len(re.findall(UUID, message)) >= 2
    assert daemon.status(second)["state"] == "queued"
    assert "no job" in boltz("status", "00000000-0000-0", status=1)
    for wrong in ("", "../metrics", "a&limit=1"):
        assert "not a job id" in boltz("delete", wrong, status=2)


def test_last_and_names(start_pair):
    daemon, boltz = start_pair("--workers", "0")
    assert "no jobs" in boltz("status", "last", status=1)
    jobs = [daemon.submit({**QUICK, "name": name}) for name in ("50% & more", "beams", "hot beams")]
    assert boltz.json("status", "last")["id"] == jobs[-1]
    assert re.findall(UUID, boltz("list", "--name", "beam")) == jobs[:0:-1]
    assert re.findall(UUID, boltz("list", "--name", "% &")) == jobs[:1]


def test_retry(start_pair, finished):
    daemon, boltz = start_pair("--workers", "0")
    job = daemon.submit(QUICK)
    boltz("cancel", job)
    assert boltz("retry", job[:8]) == f"{job} queued\n" and daemon.status(job)["state"] == "queued"
    assert "no job" in boltz("retry", finished, status=1)


def test_init_needs_no_daemon(tmp_path):
    boltz = Client("not a url", tmp_path)
    examples = sorted((ROOT / "protocol/examples").iterdir())
    names = [line.split()[0] for line in boltz("init").splitlines()]
    assert sorted(names) == sorted(path.name.removesuffix(".json") for path in examples)
    for path in examples:
        assert boltz("init", path.name.removesuffix(".json")) == path.read_text()
    assert boltz("init", "BKW.json") == boltz("init", "bkw")
    assert "lists them" in boltz("init", "bk", status=2)


def test_list_follows_pages(start_pair):
    daemon, boltz = start_pair("--workers", "0")
    jobs = [daemon.submit(QUICK) for _ in range(3)]
    daemon.post(f"/v1/jobs/{jobs[1]}/cancel")
    assert re.findall(UUID, boltz("list")) == jobs[::-1]
    assert re.findall(UUID, boltz("list", "--limit", "2")) == jobs[:0:-1] and "older jobs" in boltz.errors
    assert [job["id"] for job in boltz.json("list", "--state", "cancelled")["jobs"]] == [jobs[1]]
    jobs += [daemon.submit(QUICK) for _ in range(200)]
    assert re.findall(UUID, boltz("list", "--limit", "0")) == jobs[::-1]


def test_faults_come_with_their_pointers(boltz, finished):
    message = boltz("run", "job.json", "--set", "solver.mode=8", "--set", "time.end=-1", status=1)
    assert re.search(r"^  /solver/mode: .*modes", message, re.M) and re.search(r"^  /time/end: ", message, re.M)
    assert re.search(r"^  --points: ", boltz("field", finished, "--points", "many", status=1), re.M)
    assert "line 2" in boltz("submit", stdin='{"dimension": 2,\n', status=1)


def test_upload_past_the_limit(start_pair):
    _, boltz = start_pair("--max-body", "1M")
    assert "limit" in boltz("run", "job.json", "--data", boltz.write("f.npy", bytes(20 << 20)), status=1)


def test_failed_job_gives_its_cause(start_pair):
    _, boltz = start_pair("--max-job-time", "1")
    message = boltz("run", boltz.write("long.json", ENDLESS), status=1)
    assert "time" in message and boltz.output == ""


def test_warnings_reach_every_output_format(boltz):
    for output in ((), ("--json",), ("-o", "m.csv"), ("-o", "f.npy")):
        boltz("run", "job.json", "--set", "solver.modes=6", "--set", "solver.accuracy=1e-6", *output)
        assert boltz.errors.startswith("warning: ")


def test_names_stay_text(boltz, daemon):
    name = "\u009b31m \u202etxt.exe é \x7f"
    job = daemon.submit({**QUICK, "name": name})
    for arguments in (("list",), ("status", job), ("status", job, "--json"), ("list", "--json")):
        assert "\\u009b31m \\u202etxt.exe é \\u007f" in boltz(*arguments)
    assert boltz.json("status", job)["name"] == name
    assert "\x1b" not in boltz("submit", "job.json", "--set", "\x1bc\x07=1", status=1)


def test_token(start_pair, tmp_path):
    (tmp_path / "tokens").write_text("a-long-enough-test-token\n")
    _, boltz = start_pair("--token-file", tmp_path / "tokens")
    assert "BOLTZ_TOKEN" in boltz("list", status=1)
    boltz("list", "--token-file", boltz.write("saved", "a-long-enough-test-token\r\n".encode("utf-16")))
    boltz.env["BOLTZ_TOKEN"] = "a-long-enough-test-token\r\n"
    boltz("run", "job.json")


def test_addresses(boltz, daemon, tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        nowhere = Client("http://127.0.0.1:%d" % closed.getsockname()[1], tmp_path)
        assert re.search("Start boltzd.*--local", nowhere("run", "job.json", status=1))
        nowhere.env["http_proxy"] = nowhere.env["BOLTZ_URL"]
        for url in (daemon.url + "/", daemon.url.removeprefix("http://"), daemon.url + "/#/jobs"):
            nowhere("--url", url, "list")
    assert "not an http" in boltz("list", "--url", daemon.url.replace("http", "ftp"), status=2)


def test_failed_download_keeps_the_old_file(boltz, finished):
    boltz("field", finished, "--time", "0.123", "-o", boltz.write("f.npy", "earlier"), status=1)
    assert (boltz.folder / "f.npy").read_text() == "earlier"
    assert "No space" in boltz("field", finished, "--format", "csv", "-o", "/dev/full", status=1)
    with open("/dev/full", "w") as full, boltz.start("list", stdout=full) as process:
        assert "No space" in process.communicate()[1] and process.returncode == 1


def test_output_keeps_links_and_permissions(boltz, finished):
    plain, target, twin = (boltz.folder / boltz.write(name, "earlier") for name in ("plain.csv", "target", "twin"))
    plain.chmod(0o640)
    (boltz.folder / "soft.csv").symlink_to(target)
    (boltz.folder / "hard.csv").hardlink_to(twin)
    before = set(boltz.folder.iterdir())
    for name in ("plain.csv", "soft.csv", "hard.csv"):
        boltz("result", finished, "-o", name)
    assert {path.read_text() for path in (plain, target, twin)} == {boltz("result", finished, "--format", "csv")}
    assert plain.stat().st_mode & 0o777 == 0o640 and set(boltz.folder.iterdir()) == before


@pytest.mark.parametrize("line, cause", [
    ("", "--help"), ("launch", "no command"), ("status", "usage"), ("run job.json job.json", "usage"),
    ("list --bogus", "--bogus"), ("list --set a=1", "takes no --set"), ("list --limit -1", "whole number"),
    ("run missing.json", "No such file"), ("run .", "directory"), ("run job.json --data missing.npy", "missing.npy"),
    ("run job.json -o missing/f.npy", "cannot write"), ("run job.json -o f.png", "must end in"),
    ("run job.json --json -o f.npy", "contradicts"), ("result 1 -o f.npy", "json or csv"),
    ("field 1 --format png", "vtk or nc"), ("run - --data -", "both"), ("run job.json --set modes", "KEY=VALUE"),
])
def test_usage_faults_submit_nothing(boltz, daemon, line, cause):
    before = daemon.get("/v1/jobs", limit=1).json()["jobs"]
    assert cause in boltz(*line.split(), status=2)
    assert [job["id"] for job in daemon.get("/v1/jobs", limit=1).json()["jobs"]] == [job["id"] for job in before]

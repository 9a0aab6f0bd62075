"""Runs without a daemon: boltz run --local, and boltz-solve with an output file."""

import io
import json
import re
import shutil
import signal
import subprocess

import numpy as np
import pytest
import xarray

from boltz_client import ENDLESS, QUICK, Client
from support.jobs import ONE_LONG_EVALUATION
from support.programs import ROOT, children, eventually, process_status, program

pytestmark = pytest.mark.sanitize


@pytest.fixture
def alone(tmp_path):
    """The client, with no daemon to be had, and a TMPDIR inside its folder."""
    client = Client("not a url", tmp_path)
    client.env["TMPDIR"] = str(tmp_path)
    return client


def test_transport_coefficients_come_as_a_table(alone):
    (alone.folder / "job.json").write_text(json.dumps({"task": "transport", "dimension": 3, "temperatures": [1, 3]}))
    assert [line.split() for line in alone("run", "--local", "job.json").splitlines()[:3]] == [
        ["temperature", "viscosity", "conductivity", "Prandtl", "diffusion"],
        ["1.00000", "2.00000", "7.5000", "0.666667", "2.00000"],
        ["3.00000", "6.00000", "22.5000", "0.666667", "6.00000"]]
    assert "no field" in alone("run", "--local", "job.json", "-o", "run.nc", status=1)


def solve(client, *arguments, status=0, wrapper=()):
    done = subprocess.run([*wrapper, program("boltz-solve"), *arguments], cwd=client.folder, env=client.env,
                          capture_output=True, text=True)
    assert done.returncode == status and "Sanitizer" not in done.stderr, done.stderr
    return done


def files_of(client):
    return sorted(path.name for path in client.folder.iterdir())


def numbers_in(name, contents):
    if name.endswith("npy"):
        return np.load(io.BytesIO(contents))
    if name.endswith("vtk"):
        return np.frombuffer(contents.partition(b"LOOKUP_TABLE default\n")[2][:-1], ">f8")
    if name.endswith("csv"):
        return np.genfromtxt(io.BytesIO(contents), delimiter=",", skip_header=1)
    return np.array([record["pressure_tensor"] for record in json.loads(contents)["moments"]])


@pytest.mark.parametrize("name, route", [("r.json", "result"), ("m.csv", "result"),
                                         ("f.npy", "field"), ("f.vtk", "field")])
def test_each_format_is_what_the_daemon_gives(alone, daemon, finished, name, route):
    grid = {"min": -3, "points": "5,7"} if route == "field" else {}
    options = [f"--{key}={value}" for key, value in grid.items()]
    served = daemon.get(f"/v1/jobs/{finished}/{route}", format=name.split(".")[1], **grid).body
    alone("run", "--local", "job.json", "-o", name, *options)
    assert ("P_xx" in alone.output) == (route == "field")
    assert solve(alone, "job.json", "-o", f"own-{name}", *options).stdout == ""
    expected = pytest.approx(numbers_in(name, served), abs=1e-12)
    for path in (name, f"own-{name}"):
        assert numbers_in(name, (alone.folder / path).read_bytes()) == expected
    assert files_of(alone) == sorted(["job.json", name, f"own-{name}"])


def test_a_whole_run_in_one_file(alone, daemon, finished):
    alone("run", "--local", "job.json", "-o", "run.nc", "--points", "9")
    with xarray.open_dataset(alone.folder / "run.nc") as run:
        assert run.f.shape == (3, 9, 9) and json.loads(run.attrs["job"]) == QUICK
        for time in (0, 0.5, 1):
            served = daemon.field(finished, time=time, points=9).json()["values"]
            assert run.f.sel(time=time).values.ravel() == pytest.approx(served, abs=1e-12)
    assert files_of(alone) == ["job.json", "run.nc"]


def test_standard_streams_edits_and_data(alone):
    example = ROOT / "protocol/examples/uploaded-grid"
    result = alone.json("run", "--local", f"{example}.json", "--data", "-", "--set", "time.end=0.01",
                        stdin=example.with_suffix(".csv").read_text())
    assert result["job"]["time"]["end"] == result["moments"][-1]["time"] == 0.01 and result["id"] is None
    assert alone("run", "--local", "--format", "csv", stdin=json.dumps(QUICK)).startswith("time,density,")
    assert alone("run", "--local", "job.json").split()[:2] == ["time", "density"]


def test_warnings_reach_every_output(alone):
    alone.write("job.json", {**QUICK, "solver": {"modes": 6, "accuracy": 1e-6}})
    for output in ((), ("-o", "m.csv"), ("-o", "f.npy"), ("-o", "run.nc")):
        alone("run", "--local", "job.json", *output)
        assert alone.errors.startswith("warning: ")
        assert not output or solve(alone, "job.json", *output).stderr == alone.errors


def test_refusals_and_failures(alone):
    assert re.search(r"refused.*\n  /time/end: ", alone("run", "--local", "job.json", "--set", "time.end=-1", status=1))
    assert "failed (unstable)" in alone("run", "--local", "job.json", "--set", 'time={"end": 1e4, "step": 100}',
                                        "-o", alone.write("run.nc", "earlier"), status=1)
    assert (alone.folder / "run.nc").read_text() == "earlier" and files_of(alone) == ["job.json", "run.nc"]
    assert "--url" in alone("run", "--local", "job.json", "--url", "localhost", status=2)
    assert "for a field" in alone("run", "--local", "job.json", "--points", "9", status=2)


@pytest.mark.parametrize("name", ["f.npy", "run.nc"])
def test_a_wrong_grid_does_not_wait_for_the_end(alone, name):
    assert "--vz: " in alone("run", "--local", alone.write("long.json", ENDLESS), "-o", name, "--vz", "0", status=1)


def test_a_full_disk_does_not_lose_the_moments(alone):
    assert "No space" in alone("run", "--local", "job.json", "--format", "nc", "-o", "/dev/full", status=1)
    assert "P_xx" in alone.output
    done = solve(alone, "job.json", "-o", "run.nc", wrapper=("prlimit", "--fsize=200000"), status=1)
    assert "too large" in done.stderr and len(json.loads(done.stdout)["moments"]) == 3
    assert files_of(alone) == ["job.json"]


@pytest.mark.parametrize("command", [("boltz", "run", "--local"), ("boltz-solve",)], ids=" ".join)
def test_progress_bar_and_control_c(alone, command):
    alone.write("long.json", ENDLESS)
    with alone.on_terminal(*command[1:], "long.json", "-o", "run.nc", name=command[0]) as terminal:
        terminal.expect(r"\rrunning \[#*-+\] +\d+%  \d.* left")
        solvers = children(terminal.process.pid)
        terminal.press_control_c()
        assert terminal.finish() == -signal.SIGINT
    eventually(lambda: not any(map(process_status, solvers)))
    assert files_of(alone) == ["job.json", "long.json"]


def test_the_solver_ends_with_a_killed_client(alone):
    with alone.start("run", "--local", alone.write("long.json", ONE_LONG_EVALUATION)) as client:
        (solver,) = eventually(lambda: children(client.pid))
        eventually(lambda: int(process_status(solver)[11]) > 10)  # clock ticks of work
        client.kill()
    eventually(lambda: not process_status(solver), 10)


def test_a_saved_run_gives_any_field_later(alone, daemon, finished):
    assert len(json.loads(solve(alone, "job.json", "--save", "saved").stdout)["moments"]) == 3
    field = json.loads(solve(alone, "--from", "saved", "--time", "0.5", "--marginal", "vy", "--points", "7").stdout)
    assert field["values"] == pytest.approx(daemon.field(finished, time=0.5, marginal="vy", points=7).json()["values"])
    assert "nearest" in solve(alone, "--from", "saved", "--time", "0.3", status=1).stderr
    assert "--from" in solve(alone, "job.json", "-o", "f.npy", "--time", "0.5", status=2).stderr
    assert "not a file that --save wrote" in solve(alone, "--from", "job.json", status=1).stderr

    saved = (alone.folder / "saved").read_bytes()
    random = np.random.default_rng(1)
    for place in random.integers(1, len(saved), 8):
        assert solve(alone, "--from", alone.write("cut", saved[:place]), status=1).stdout == ""
    middle = len(saved) // 2
    alone.write("damaged", saved[:middle] + bytes([saved[middle] ^ 1]) + saved[middle + 1:])
    solve(alone, "--from", "damaged", "-o", "run.nc", status=1)


def test_an_installation_without_netcdf_says_so_at_once(alone):
    copy = shutil.copy(program("boltz-solve"), alone.folder)
    done = subprocess.run([copy, alone.write("long.json", ENDLESS), "-o", "run.nc"], cwd=alone.folder, text=True,
                          capture_output=True, timeout=60)
    assert done.returncode == 1 and "libnetcdf" in done.stderr

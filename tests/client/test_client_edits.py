"""--set: the job that the daemon stores is the file with just that change."""

import copy
import json

import pytest

from boltz_client import QUICK
from support.daemon import Daemon

pytestmark = pytest.mark.sanitize


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    with Daemon(tmp_path_factory.mktemp("daemon"), "--workers", "0") as running:
        yield running


def stored(daemon, job):
    return daemon.get(f"/v1/jobs/{job}/request").expect(200).json()


def changed(path, value):
    job = node = copy.deepcopy(QUICK)
    for step in path[:-1]:
        node = node.setdefault(step, {}) if isinstance(node, dict) else node[step]
    node[path[-1]] = value
    return job


DENSITY = ("initial", "components", 0, "density")


@pytest.mark.parametrize("assignment, path, value", [
    ("solver.modes=32", ("solver", "modes"), 32),
    ("solver.modes = 32", ("solver", "modes"), 32),
    ("/solver/modes=32", ("solver", "modes"), 32),
    ("solver.algorithm=nufft", ("solver", "algorithm"), "nufft"),
    ("solver.conserve=false", ("solver", "conserve"), False),
    ("solver.centre=[0.1, 0]", ("solver", "centre"), [0.1, 0]),
    ("kernel.exponent=+.5", ("kernel", "exponent"), 0.5),
    ("initial.components.0.density=1.2345678901234567e25", DENSITY, 1.2345678901234567e25),
    ("initial.components[0].density=10000000000000000000000", DENSITY, 1e22),
    ("name=2024", ("name",), "2024"),
    ("name=[draft] a=b, ü", ("name",), "[draft] a=b, ü"),
    ('name="null"', ("name",), "null"),
    ("solver.accuracy=null", ("solver",), {"algorithm": "polar"}),
    ("kernel.exponent=null", ("name",), QUICK["name"]),
    ('initial.components.1={"density": 2, "temperature": 1}', DENSITY[:2],
     QUICK["initial"]["components"] + [{"density": 2, "temperature": 1}]),
])
def test_one_change(boltz, daemon, assignment, path, value):
    assert stored(daemon, boltz.submit("job.json", "--set", assignment)) == changed(path, value)


def test_changes_apply_in_order(boltz, daemon):
    job = boltz.submit("job.json", "--set", "time.outputs=null", "--set", "time.outputs.0=0.5",
                       "--set", "time.outputs.1=0.75", "--set", "time.outputs.2=1", "--set", "time.outputs.0=null")
    assert stored(daemon, job)["time"]["outputs"] == [0.75, 1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_files_from_windows(boltz, daemon, encoding):
    job = {**QUICK, "name": "Zürich 🌡"}
    boltz.write("saved.json", json.dumps(job, indent=2, ensure_ascii=False).replace("\n", "\r\n").encode(encoding))
    assert stored(daemon, boltz.submit("saved.json")) == job
    assert stored(daemon, boltz.submit("saved.json", "--set", "time.end=2")) == {
        **job, "time": {"end": 2, "outputs": 3}}


@pytest.mark.parametrize("old, new, cause", [
    (b'"dimension": 2', b'"dimension": 3, "dimension": 2', "duplicate key"),
    (b'"end": 1', b'"end": NaN', "NaN"),
    (b'"end": 1', b'"end": 1e999', "1e999"),
    (b'"end": 1', b'"end": "1"', "/time/end"),
    (b"lopsided", b"caf\xe9", "UTF-8"),
    (b"0.01}}", b"0.01}} {}", "after"),
    (b"0.01}}", b"0.01}", "line 1"),
])
def test_faults_in_the_file_are_not_hidden(boltz, old, new, cause):
    boltz.write("bad.json", json.dumps(QUICK).encode().replace(old, new))
    assert cause in boltz("submit", "bad.json", "--set", "solver.modes=8", status=1)
    assert cause in boltz("sweep", "bad.json", "--vary", "solver.modes=8,10", status=1)


@pytest.mark.parametrize("text", ["", "[]", "null"])
def test_no_object(boltz, text):
    assert "cannot read the job" in boltz("submit", "--set", "dimension=2", stdin=text, status=1)


@pytest.mark.parametrize("assignment, cause", [
    ("=1", "KEY=VALUE"),
    ("solver.centre=[1,", "not JSON"),
    ('solver={"modes": 8, "modes": 10}', "duplicate key"),
    ("dimension.x=1", "single value"),
    ("initial.components.2.density=1", "list of 1"),
    ("initial.components.-1.density=1", "list of 1"),
    ("initial.components.density=1", "list of 1"),
    (b"name=caf\xe9", "UTF-8"),
])
def test_wrong_assignments(boltz, assignment, cause):
    assert cause in boltz("submit", "job.json", "--set", assignment, status=2)


@pytest.mark.parametrize("value", ["nan", "inf", "1e999", "0,5", "0x10"])
def test_what_is_no_number_is_not_taken_for_one(boltz, value):
    assert "/time/end" in boltz("submit", "job.json", "--set", f"time.end={value}", status=1)


def test_oversized_file_is_refused_unread(boltz):
    with open(boltz.folder / "huge.json", "wb") as sparse:
        sparse.truncate(1 << 40)
    assert "limit of 1024 MiB" in boltz("submit", "huge.json", status=1)

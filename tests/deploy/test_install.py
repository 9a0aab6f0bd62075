"""The ways to install. All that touch the build folder are in this file, so that they run one at a time."""

import contextlib
import json
import math
import re
import shutil
import socket
from pathlib import Path

import pytest

from shell import run
from support.daemon import Daemon
from support.programs import BUILD, ROOT

CONSUMER = Path(__file__).parent / "consumer"


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """An install that was moved afterwards, so that nothing in it may depend on its place."""
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", BUILD, "--component", "Unspecified", "--prefix", folder / "first", "--strip")
    return (folder / "first").rename(folder / "moved")


def library_folder(prefix):
    return next(prefix.rglob("libboltz.so")).parent


def check_main_job(prefix, folder):
    for name in ("boltz", "boltzd", "boltz-solve"):
        assert str(BUILD).encode() not in (prefix / "bin" / name).read_bytes()
    daemon = Daemon(folder)
    daemon.command[0] = prefix / "bin/boltzd"
    with daemon:
        result = json.loads(run(prefix / "bin/boltz", "--url", daemon.url, "run", "--json",
                                prefix / "share/boltzd/examples/two-beams.json", cwd=folder))
        assert b"<title>" in daemon.get("/").expect(200).body
        assert b"Chart" in daemon.get("/vendor/chart.min.js").expect(200).body
    assert result["solver"]["algorithm"] == "nufft"
    for record in result["moments"]:
        assert record["momentum_flux"][0][1] == pytest.approx(-5 * math.exp(-record["time"] / 2) - 0.5, abs=5e-3)


def test_installed_files(prefix):
    for name in ("bin/boltz", "bin/boltzd", "bin/boltz-solve", "bin/boltz-netcdf",
                 "share/man/man1/boltzd.1", "share/doc/boltzd/client.md", "share/bash-completion/completions/boltz",
                 "share/boltzd/openapi.json", "share/boltzd/shock.py", "include/boltz.f90"):
        assert (prefix / name).is_file()
    assert "FFTW" in (prefix / "share/doc/boltzd/copyright").read_text()


def test_library_exports_only_its_header(prefix):
    declared = re.findall(r"^BOLTZ_API [^(]*?(\w+)\(", (prefix / "include/boltz.h").read_text(), re.M)
    exported = run("nm", "-D", "--defined-only", "--format=just-symbols", library_folder(prefix) / "libboltz.so")
    assert {name for name in exported.split() if not name.startswith(".gomp")} == set(declared)


def test_program_through_pkg_config(prefix, tmp_path):
    libraries = library_folder(prefix)
    flags = run("pkg-config", "--cflags", "--libs", "boltz", env={"PKG_CONFIG_PATH": libraries / "pkgconfig"}).split()
    run("cc", "-std=c99", "-Wall", "-Wpedantic", "-Werror", CONSUMER / "bkw.c", "-o", tmp_path / "bkw", *flags, "-lm")
    assert float(run(tmp_path / "bkw", env={"LD_LIBRARY_PATH": libraries})) < 1e-4


def check_cmake_consumer(folder, *options):
    run("cmake", "-S", CONSUMER, "-B", folder, *options)
    run("cmake", "--build", folder, "--parallel", 2)
    assert float(run(folder / "bkw")) < 1e-4


def test_program_through_find_package(prefix, tmp_path):
    check_cmake_consumer(tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")


@pytest.mark.slow
@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git checkout")
def test_program_through_fetch_content(tmp_path):
    commit = run("git", "-C", ROOT, "rev-parse", "HEAD").strip()
    check_cmake_consumer(tmp_path, f"-DBOLTZ_REPOSITORY=file://{ROOT}", f"-DBOLTZ_COMMIT={commit}")
    assert not list(tmp_path.rglob("bin/boltzd"))


def test_debian_package(tmp_path):
    builder = {"BOLTZ_BUILD": BUILD, "DEBFULLNAME": "Test", "DEBEMAIL": "test@localhost"}
    package = run(ROOT / "deploy/package", tmp_path, env=builder).splitlines()[-1]
    depends = run("dpkg-deb", "--field", package, "Depends")
    assert all(name in depends for name in ("libfftw3", "libmicrohttpd", "libcurl", "libnetcdf"))
    assert "mpi" not in depends
    assert run("dpkg-deb", "--field", package, "Maintainer") == "Test <test@localhost>\n"
    root = tmp_path / "root"
    run("dpkg-deb", "--raw-extract", package, root)
    assert (root / "lib/systemd/system/boltzd.service").is_file() and (root / "etc/default/boltzd").is_file()
    check_main_job(root / "usr", tmp_path)
    check_first_script(tmp_path, root / "usr/lib/python3/dist-packages", "/nowhere")


FIRST_SCRIPT = """
import boltz
result = boltz.solve("job.json")
result.plot().savefig("beams.png")
field = result.field(time=1, min=-14, max=14, points=71)
q = boltz.Operator(field.axes, field.values, accuracy=1e-3)(field.values)
print(boltz.__file__, result.moments["pressure_tensor"][-1, 0, 1], field.axes[0] @ q @ field.axes[1] * 0.4 ** 2)
"""


def check_first_script(folder, packages, programs):
    """The README's job, from a package that has only these two folders to find its parts by."""
    job = re.search(r"cat > job.json <<'END'\n(.*?)^END", (ROOT / "README.md").read_text(), re.S | re.M)[1]
    (folder / "job.json").write_text(job)
    env = {"PYTHONPATH": packages, "PATH": programs, "BOLTZ_PREFIX": "", "BOLTZ_URL": "", "MPLBACKEND": "Agg"}
    origin, shear, rate = run("/usr/bin/python3", "-c", FIRST_SCRIPT, cwd=folder, env=env).split()
    assert Path(origin).is_relative_to(packages) and (packages / "boltz/py.typed").exists()
    assert float(shear) == pytest.approx(-5 * math.exp(-2.5), abs=5e-3)
    assert float(rate) == pytest.approx(2.5 * math.exp(-0.5), abs=5e-3)
    assert (folder / "beams.png").stat().st_size > 10000


@pytest.mark.parametrize("source", ["wheel", pytest.param("git URL", marks=pytest.mark.slow)])
def test_python_package_through_pip(prefix, tmp_path, source):
    pip = ["/usr/bin/python3", "-m", "pip", "--quiet", "--no-cache-dir", "--disable-pip-version-check"]
    offline = ["--no-index", "--no-deps", "--no-build-isolation"]
    repository = tmp_path / "repository"
    project = shutil.copytree(ROOT / "client/python", repository / "client/python",
                              ignore=shutil.ignore_patterns("build", "*.egg-info"))
    if source == "wheel":
        run(*pip, "wheel", *offline, "--wheel-dir", tmp_path, project)
        (requirement,) = tmp_path.glob("boltz-*-py3-none-any.whl")
    else:
        for command in ("init", "add .", "-c user.name=Test -c user.email=test@localhost commit -m all"):
            run("git", "-C", repository, *command.split())
        requirement = f"git+file://{repository}#subdirectory=client/python"
    run(*pip, "install", *offline, "--target", tmp_path / "packages", requirement)
    shutil.rmtree(repository)
    (metadata,) = (tmp_path / "packages").glob("boltz-*.dist-info/METADATA")
    assert f"Version: {run(prefix / 'bin/boltz', '--version').split()[1]}\n" in metadata.read_text()
    assert re.findall(r"^Requires-Dist: (\w+)[^;\n]*$", metadata.read_text(), re.M) == ["numpy"]
    check_first_script(tmp_path, tmp_path / "packages", prefix / "bin")


def test_quickstart_with_the_default_port_taken(tmp_path):
    (tmp_path / "scratch").mkdir()
    foreign = {"BOLTZD_WORKERS": 0, "BOLTZ_URL": "not a url"}
    with socket.socket() as taken:
        with contextlib.suppress(OSError):  # it is taken already
            taken.bind(("127.0.0.1", 8642))
        output = run(ROOT / "deploy/quickstart", cwd=tmp_path,
                     env={"BOLTZ_BUILD": BUILD, "TMPDIR": tmp_path / "scratch", **foreign})
    rows = [list(map(float, line.split())) for line in re.findall(r"^ \d\.\d\d .*", output, re.M)]
    assert len(rows) == 11
    for time, _, _, computed, exact, _, _ in rows:
        assert exact == pytest.approx(-5 * math.exp(-time / 2) - 0.5, abs=1e-5)
        assert computed == pytest.approx(exact, abs=5e-3)
    assert "To keep one running" in output and "Installing" not in output
    assert not list((tmp_path / "scratch").iterdir())
    assert str(tmp_path / "scratch") not in run("ps", "-e", "-ww", "-o", "args")

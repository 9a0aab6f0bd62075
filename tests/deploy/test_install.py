"""The ways to install. All that touch the build folder are in this file, so that they run one at a time."""

import contextlib
import json
import math
import re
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
    for name in ("bin/boltz", "bin/boltzd", "bin/boltz-solve", "share/man/man1/boltzd.1", "share/doc/boltzd/client.md",
                 "share/bash-completion/completions/boltz", "share/boltzd/openapi.json"):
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
    assert all(name in depends for name in ("libfftw3", "libmicrohttpd", "libcurl")) and "mpi" not in depends
    assert run("dpkg-deb", "--field", package, "Maintainer") == "Test <test@localhost>\n"
    root = tmp_path / "root"
    run("dpkg-deb", "--raw-extract", package, root)
    assert (root / "lib/systemd/system/boltzd.service").is_file() and (root / "etc/default/boltzd").is_file()
    check_main_job(root / "usr", tmp_path)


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

"""An optional dependency that is only partly installed turns its feature off, and the build goes on."""

import json
import os
import shutil

import pytest

from shell import run
from support.programs import ROOT

# For each dependency, the source that is compiled only when it is used.
SOURCES = {"MPI": "team_mpi.c", "PostgreSQL": "postgres.c", "NetCDF": "dataset/main.c"}
PKG_CONFIG_MODULES = ["libpq", "netcdf"]
HEADERS = ["mpi.h", "libpq-fe.h", "netcdf.h"]


def features_built(folder, env=None):
    output = run("cmake", "-S", ROOT, "-B", folder / "build", "-G", "Ninja", env=env)
    compiled = {entry["file"] for entry in json.loads((folder / "build/compile_commands.json").read_text())}
    built = {name for name, source in SOURCES.items() if any(path.endswith(source) for path in compiled)}
    assert {name for name in SOURCES if f"Building without {name}" not in output} == built
    return built


def pretend_installed(folder, compile_flags, link_flags):
    """The environment in which MPI's compiler wrapper and pkg-config give these flags."""
    wrapper = folder / "mpicc"
    wrapper.write_text(f"""#!/bin/sh
        case $1 in
        -showme:compile) echo {compile_flags} ;;
        -showme:link) echo {link_flags} ;;
        -showme:*) exit 1 ;;
        *) exec cc {compile_flags} "$@" {link_flags} ;;
        esac\n""")
    wrapper.chmod(0o755)
    for module in PKG_CONFIG_MODULES:
        (folder / f"{module}.pc").write_text(
            f"Name: {module}\nDescription: broken\nVersion: 99\nCflags: {compile_flags}\nLibs: {link_flags}\n")
    return {"PATH": f"{folder}:{os.environ['PATH']}", "PKG_CONFIG_PATH": folder}


@pytest.mark.parametrize("compile_flags, link_flags", [
    ("-I{0}/removed/include", "-L{0}/removed/lib -lremoved"),  # openmpi-bin without libopenmpi-dev
    ("-I{0}/include", "-lm"),  # headers, but a library without the functions
])
def test_half_an_installation(tmp_path, compile_flags, link_flags):
    (tmp_path / "include").mkdir()
    for header in HEADERS:
        (tmp_path / "include" / header).touch()
    env = pretend_installed(tmp_path, compile_flags.format(tmp_path), link_flags.format(tmp_path))
    assert features_built(tmp_path, env) == set()


def test_a_dependency_that_is_repaired_and_breaks_again(tmp_path):
    """Nothing that an earlier configuration found may be taken for granted."""
    wrapper = tmp_path / "mpicc"
    env = {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    wrapper.write_text(f'#!/bin/sh\n[ ! -e {tmp_path}/broken ] && exec {shutil.which("mpicc")} "$@"\n')
    wrapper.chmod(0o755)
    (tmp_path / "broken").touch()
    assert features_built(tmp_path, env) == set(SOURCES) - {"MPI"}
    (tmp_path / "broken").unlink()
    assert features_built(tmp_path, env) == set(SOURCES)
    (tmp_path / "broken").touch()
    assert features_built(tmp_path, env) == set(SOURCES) - {"MPI"}

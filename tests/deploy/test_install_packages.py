"""deploy/install-packages, with stand-ins for the package tools."""

import os
import shutil

import pytest

from shell import run
from support.programs import ROOT


@pytest.fixture
def install(tmp_path):
    """install(missing, *groups) gives the calls of apt-get on a machine that lacks only those packages."""
    def tool(name, body):
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)

    log = tmp_path / "calls"
    tool("dpkg-query", 'for last; do :; done; case " $MISSING " in *" $last "*) exit 1;; esac; printf installed')
    tool("apt-get", f'echo "$*" >>{log}')
    tool("sudo", 'exec "$@"')
    tool("systemctl", "")

    def call(missing, *groups):
        log.write_text("")
        run(ROOT / "deploy/install-packages", *groups,
            env={"PATH": f"{tmp_path}:{os.environ['PATH']}", "MISSING": missing})
        return log.read_text().splitlines()
    return call


def test_nothing_missing_means_no_call(install):
    assert install("", "build", "test") == []


def test_only_the_missing_packages_of_the_groups(install):
    update, installation = install("libgsl-dev shellcheck jq", "build", "lint")
    assert update.endswith(" update") and installation.endswith("--no-install-recommends libgsl-dev shellcheck")


def test_a_command_from_elsewhere_will_do(install):
    assert shutil.which("npm") and install("npm", "test") == []


def test_unknown_group():
    assert "no group 'tset'" in run(ROOT / "deploy/install-packages", "tset", status=2)

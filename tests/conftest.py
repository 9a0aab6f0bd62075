"""Fixtures for every black-box test: real daemons on free ports, and a private PostgreSQL cluster."""

import contextlib
import signal

import pytest

from support.daemon import Daemon
from support.postgres import Postgres

# A shell makes its background jobs ignore Ctrl-C, and the programs under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    """A daemon on SQLite, shared by the tests of one file."""
    with Daemon(tmp_path_factory.mktemp("daemon")) as running:
        yield running


@pytest.fixture
def start_daemon(tmp_path_factory):
    """start_daemon(*flags) gives a daemon of the test's own, which is stopped afterwards."""
    with contextlib.ExitStack() as stack:
        yield lambda *flags, **options: stack.enter_context(
            Daemon(tmp_path_factory.mktemp("daemon"), *flags, **options))


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as cluster:
        yield cluster

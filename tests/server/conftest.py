"""A test that uses `serve` or `service` runs once on each store."""

import pytest

from support.daemon import Daemon


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def new_store(request):
    """Gives the flags for an empty store."""
    if request.param == "sqlite":
        return lambda: ["--threads", 1]
    postgres = request.getfixturevalue("postgres")
    return lambda: ["--store", postgres.new_database(), "--lease", 2, "--threads", 1]


@pytest.fixture
def serve(new_store, start_daemon):
    return lambda *flags, **options: start_daemon(*new_store(), "--workers", 2, *flags, **options)


@pytest.fixture(scope="module")
def service(new_store, tmp_path_factory):
    """Shared by the tests of one file."""
    with Daemon(tmp_path_factory.mktemp("service"), *new_store(), "--workers", 2) as running:
        yield running

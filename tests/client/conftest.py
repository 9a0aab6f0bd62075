import pytest

from boltz_client import QUICK, Client


@pytest.fixture
def boltz(daemon, tmp_path):
    """The client, pointed at the file's daemon, in a folder that holds a quick job.json."""
    return Client(daemon.url, tmp_path)


@pytest.fixture
def start_pair(start_daemon, tmp_path):
    """start_pair(*flags) gives a daemon of the test's own and a client for it."""
    def start(*flags, **options):
        daemon = start_daemon(*flags, **options)
        return daemon, Client(daemon.url, tmp_path)
    return start


@pytest.fixture(scope="module")
def finished(daemon):
    """The id of a job that has succeeded."""
    return daemon.run(QUICK)["id"]

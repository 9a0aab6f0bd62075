import pytest

from support.programs import BUILD, ROOT


@pytest.fixture(autouse=True)
def environment(monkeypatch):
    """The programs under test, and none of the developer's own settings; also for the scripts that a test starts."""
    for name in ("BOLTZ_URL", "BOLTZ_TOKEN", "BOLTZ_CACERT"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("BOLTZ_PREFIX", str(BUILD))
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "client/python"))
    monkeypatch.setenv("MPLBACKEND", "Agg")


@pytest.fixture(params=["local", "daemon"])
def url(request):
    """For boltz.solve: each test runs both ways."""
    return request.getfixturevalue("daemon").url if request.param == "daemon" else None

"""A local job's process: progress, Ctrl-C, what is left behind, and missing parts."""

import os
import pickle
import signal
import subprocess
import sys

import numpy as np
import pytest

import boltz
from python_jobs import LOPSIDED
from support.jobs import ENDLESS, ONE_LONG_EVALUATION, TRIVIAL, evolution
from support.programs import children, eventually, process_status


@pytest.mark.filterwarnings("ignore::boltz.BoltzWarning")
def test_progress_goes_to_a_function_or_a_bar(capsys):
    fractions = []
    boltz.solve(evolution(200), progress=fractions.append)
    assert fractions == sorted(fractions) and fractions[0] == 0 and fractions[-1] > 0.7
    assert capsys.readouterr().err == ""
    boltz.solve(evolution(200), progress=True)
    *drawn, erased, end = capsys.readouterr().err.split("\r")
    assert "#" in drawn[-1] and "left" in drawn[-1] and erased.isspace() and end == ""


def test_an_exception_in_the_callback_ends_the_solver():
    def give_up(fraction):
        raise KeyboardInterrupt

    before = children(os.getpid())
    with pytest.raises(KeyboardInterrupt):
        boltz.solve(ENDLESS, progress=give_up)
    assert children(os.getpid()) == before


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL], ids=lambda ending: ending.name)
def test_nothing_outlives_python(tmp_path, ending):
    """The signal reaches only Python, as a notebook's interrupt may."""
    script = f"import boltz, signal; signal.signal(2, signal.default_int_handler); boltz.solve({ONE_LONG_EVALUATION})"
    with subprocess.Popen([sys.executable, "-c", script], env={**os.environ, "TMPDIR": str(tmp_path)},
                          stderr=subprocess.PIPE) as python:
        (solver,) = eventually(lambda: children(python.pid))
        eventually(lambda: int(process_status(solver)[11]) > 10)  # clock ticks of work
        python.send_signal(ending)
        assert ending == signal.SIGKILL or b"KeyboardInterrupt" in python.communicate()[1]
    eventually(lambda: not process_status(solver), 10)
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("small_bytes, open_files", [(1 << 20, 0), (0, 1)])
def test_a_result_can_be_pickled_and_frees_its_file(monkeypatch, small_bytes, open_files):
    monkeypatch.setattr(boltz.local, "SMALL_RUN_BYTES", small_bytes)
    before = len(os.listdir("/proc/self/fd"))
    result = boltz.solve(LOPSIDED, threads=1)
    assert len(os.listdir("/proc/self/fd")) == before + open_files and result.document["stats"]["threads"] == 1
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(result)).field(0.5).values, result.field(0.5).values)
    del result
    assert len(os.listdir("/proc/self/fd")) == before


def test_missing_parts_say_how_to_get_them(monkeypatch, tmp_path):
    result = boltz.solve(LOPSIDED)
    for module, use in (("xarray", result.to_xarray), ("matplotlib.pyplot", result.plot)):
        monkeypatch.setitem(sys.modules, module, None)
        with pytest.raises(boltz.NotInstalled, match=f"pip install {module.split('.')[0]}"):
            use()
    monkeypatch.setenv("BOLTZ_PREFIX", str(tmp_path))
    for use in (lambda: boltz.solve(TRIVIAL), boltz.installation.load_library):
        with pytest.raises(boltz.NotInstalled, match=f"{tmp_path}.*deploy/build"):
            use()


def test_importing_needs_only_numpy():
    script = """if True:
        import sys, numpy
        before = set(sys.modules)
        from boltz import *
        print(*{name.partition(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names - {"numpy"})"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["boltz"]

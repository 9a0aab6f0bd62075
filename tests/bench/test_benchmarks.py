"""The benchmarks run, at small sizes. Nothing here is timed."""

import os
import subprocess
from pathlib import Path

import pytest
from support.programs import BUILD


def run(command: str, folder: Path, *stages: str, **variables: str) -> subprocess.CompletedProcess[str]:
    script = Path(__file__).with_name(command)
    return subprocess.run([script, "--quick", "--no-build", "--output", folder, *stages], capture_output=True,
                          text=True, check=False, env={**os.environ, "BOLTZ_BUILD": str(BUILD), **variables})


def test_the_first_rows_of_the_papers_tables_are_met(tmp_path: Path) -> None:
    done = run("paper", tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count("| met |") == 7
    assert sorted(path.name for path in tmp_path.glob("*.png")) == ["paper-convergence.png", "paper-moments.png"]


@pytest.mark.slow
def test_the_stages_without_a_speed_target_give_their_tables(tmp_path: Path) -> None:
    done = run("speed", tmp_path, "scaling", "precision")
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count("\n## ") == 4
    assert (tmp_path / "work-precision.png").stat().st_size > 10000


def test_the_comparison_with_the_release_runs_both_programs(tmp_path: Path) -> None:
    """Today's solver stands in for the release's, so a ratio is noise, and either verdict may come."""
    assert "holds no build" in run("release", tmp_path, BOLTZ_RELEASE=str(tmp_path)).stderr
    stand_in = tmp_path / "build/bin/boltz-solve"
    stand_in.parent.mkdir(parents=True)
    stand_in.write_text(f'#!/bin/sh\necho >>"$0.calls"\nexec "{BUILD}/bin/boltz-solve" "$@"\n')
    stand_in.chmod(0o700)
    done = run("release", tmp_path, BOLTZ_RELEASE=str(tmp_path))
    misses = done.stdout.count("| MISSED |")
    assert (done.stdout.count("| met |") + misses, done.returncode) == (4, min(misses, 1)), done.stdout + done.stderr
    assert len(stand_in.with_suffix(".calls").read_text()) >= 5


@pytest.mark.slow
def test_the_real_gases_are_timed_and_plotted(tmp_path: Path) -> None:
    """Either verdict may come on a busy machine."""
    done = run("gases", tmp_path, "beams", "argon")
    assert done.stdout.count("| met |") + done.stdout.count("| MISSED |") == 1, done.stdout + done.stderr
    assert (tmp_path / "argon-models.png").stat().st_size > 10000


def test_the_cells_of_a_shock_are_timed_in_both_libraries(tmp_path: Path) -> None:
    """Today's library stands in for the release's, so the gain is near 1."""
    (tmp_path / "build/core").mkdir(parents=True)
    (tmp_path / "build/core/libboltz.so").symlink_to(BUILD / "core/libboltz.so")
    done = run("library", tmp_path, "shock", BOLTZ_RELEASE=str(tmp_path))
    assert done.stdout.count("| met |") + done.stdout.count("| MISSED |") == 2, done.stdout + done.stderr
    assert done.stdout.count("| One thread |") == 2


@pytest.mark.slow
def test_mixtures_are_checked_and_timed(tmp_path: Path) -> None:
    done = run("species", tmp_path, "laws", "particles", "ratio")
    assert done.stdout.count("| met |") + done.stdout.count("| MISSED |") == 7, done.stdout + done.stderr
    assert (tmp_path / "mixture-cost.png").stat().st_size > 10000


@pytest.mark.slow
def test_driven_gases_are_checked_and_plotted(tmp_path: Path) -> None:
    done = run("driven", tmp_path, "laws", "tails")
    assert done.returncode == 0 and done.stdout.count("| met |") == 1, done.stdout + done.stderr
    assert (tmp_path / "driven-tails.png").stat().st_size > 10000


def test_the_cost_of_python_is_measured(tmp_path: Path) -> None:
    done = run("python", tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count("| not judged |") == 3 and "| import boltz |" in done.stdout


def test_the_transform_is_timed_with_or_without_finufft(tmp_path: Path) -> None:
    done = run("speed", tmp_path, "transform")
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count("| absent |") + done.stdout.count("| met |") == 8
    done = run("speed", tmp_path, "transform", BOLTZ_FINUFFT=str(tmp_path / "missing.so"))
    assert done.returncode != 0 and "missing.so: cannot open" in done.stderr


def test_an_unknown_stage_is_named(tmp_path: Path) -> None:
    done = run("speed", tmp_path, "everything")
    assert done.returncode == 2 and "no stage everything" in done.stderr


@pytest.mark.slow
def test_particles_are_timed_and_checked(tmp_path: Path) -> None:
    done = run("rough", tmp_path, "particles")
    assert done.returncode == 0 and done.stdout.count("| met |") == 1, done.stdout + done.stderr

"""boltz-solve on its own, and under MPI."""

import json
import subprocess

import pytest

from support.checks import answer, assert_equal_to_rounding, await_death, await_outputs, await_solver, send
from support.jobs import ENDLESS, LOPSIDED_3D, ONE_LONG_EVALUATION, TRIVIAL, evolution
from support.mpi import launcher
from support.programs import ROOT, children, eventually, program

EXAMPLES = ROOT / "protocol/examples"


def solve(*arguments, job=None, ranks=None):
    command = [*launcher(ranks), program("boltz-solve-mpi")] if ranks else [program("boltz-solve")]
    return subprocess.run([*command, *arguments], input=json.dumps(job), capture_output=True, text=True, timeout=300)


def under_mpi(start_daemon, ranks):
    return start_daemon("--launcher", " ".join(launcher(ranks)), "--threads", 1, "--checkpoint-interval", 0.02)


def await_ranks(daemon):
    mpirun = await_solver(daemon)
    return eventually(lambda: len(ranks := children(mpirun)) == 2 and ranks)


@pytest.mark.sanitize
def test_it_prints_what_the_daemon_serves(daemon):
    job, data = EXAMPLES / "uploaded-grid.json", EXAMPLES / "uploaded-grid.csv"
    printed = json.loads(solve(job, "--data", data, "--threads", "1").stdout)
    served = daemon.run(job.read_bytes(), data.read_bytes())
    assert printed["solver"] == served["solver"]
    assert_equal_to_rounding(printed["moments"], served["moments"])


@pytest.mark.sanitize
@pytest.mark.parametrize("arguments, job, status, cause", [
    ([], None, 2, "one job file"),
    (["-", "--threads", "0"], None, 2, "--threads"),
    (["missing.json"], None, 1, "missing.json: No such file"),
    (["-"], {**TRIVIAL, "dimension": 4, "colour": 1}, 1, "/colour"),
    (["-"], {**TRIVIAL, "initial": {"type": "expression", "f": "1"}}, 1, "/initial/f"),
    (["-"], {**TRIVIAL, "initial": {"type": "job", "id": "0f8fad5b-d9cb-469f-a165-70867728950e"}}, 1, "daemon"),
    (["--worker"], "no task", 1, "no task came"),
])
def test_failures_are_explained(arguments, job, status, cause):
    done = solve(*arguments, job=job)
    assert (done.returncode, done.stdout) == (status, "") and cause in done.stderr


@pytest.mark.parametrize("algorithm", ["nufft", "polar", "fourier"])
@pytest.mark.parametrize("dimension", [2, 3])
def test_ranks_match_one_process(daemon, start_daemon, algorithm, dimension):
    job = {**evolution(2, outputs=2), "kernel": {"exponent": 1}, "time": {"end": 0.2, "outputs": 2},
           "solver": {"algorithm": algorithm, "modes": 16 if dimension == 2 else 8}}
    if dimension == 3:
        job.update(dimension=3, initial=LOPSIDED_3D)
    expected = answer(daemon, daemon.run(job)["id"])
    for ranks in (2, 3):
        team = under_mpi(start_daemon, ranks)
        result = team.run(job)
        assert result["stats"]["ranks"] == ranks
        assert_equal_to_rounding(answer(team, result["id"]), expected)


def test_ranks_print_one_result_or_one_failure():
    alone, together = (json.loads(solve("-", job=TRIVIAL, ranks=ranks).stdout) for ranks in (None, 2))
    assert_equal_to_rounding(together["moments"], alone["moments"])
    failed = solve("-", job={**TRIVIAL, "colour": 1}, ranks=2)
    assert failed.returncode == 1 and failed.stderr.count("/colour") == 1


@pytest.mark.parametrize("physics", [{}, {"restitution": 0.8, "driving": {"diffusion": 0.1}}], ids=["free", "driven"])
def test_ranks_share_a_mixture(physics):
    job = {"dimension": 2, "kernel": {"exponent": 1}, "time": {"end": 0.2, "outputs": 2}, "solver": {"accuracy": 1e-2},
           **physics,
           "species": [{"name": name, "mass": mass, "initial": {"type": "maxwellians", "components": [
               {"density": 1, "velocity": [0.5 / mass, 0], "temperature": 1}]}} for name, mass in (("a", 1), ("b", 4))]}
    alone, together = (json.loads(solve("-", job=job, ranks=ranks).stdout) for ranks in (None, 2))
    for index in range(2):
        found, expected = (result["moments"][-1]["species"][index] for result in (together, alone))
        assert found["velocity"] + found["heat_flux"] == pytest.approx(expected["velocity"] + expected["heat_flux"])


def test_cancel_and_a_dead_daemon_end_every_rank(start_daemon):
    daemon = under_mpi(start_daemon, 2)
    first, second = daemon.submit(ONE_LONG_EVALUATION), daemon.submit(ENDLESS)
    ranks = await_ranks(daemon)
    daemon.post(f"/v1/jobs/{first}/cancel").expect(200)
    await_death(ranks, 1)

    await_outputs(daemon, second, 1)
    team = daemon.solvers() + await_ranks(daemon)
    daemon.kill()
    await_death(team, 5)


def test_a_dead_rank_resumes_from_the_checkpoint(daemon, start_daemon):
    job, team = evolution(500, outputs=21), under_mpi(start_daemon, 2)
    job_id = team.submit(job)
    await_outputs(team, job_id, 2)
    send(await_ranks(team)[1])
    assert team.wait(job_id)["attempts"] == 2 and "resuming from" in team.log()
    assert_equal_to_rounding(answer(team, job_id), answer(daemon, daemon.run(job)["id"]))


def test_progress_moves_while_the_resolution_is_chosen():
    job = {"dimension": 3, "initial": LOPSIDED_3D, "time": {"end": 0.1}, "solver": {"accuracy": 1e-2}}
    events = [json.loads(line) for line in solve("-", "--events", job=job).stderr.splitlines()]
    early = [event["progress"]["fraction"] for event in events if event.get("progress", {}).get("time") == 0]
    assert len(set(early)) >= 3 and early == sorted(early) and early[-1] <= 0.1

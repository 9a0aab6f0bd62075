"""Every example runs, and those with a known solution follow it."""

import functools
import json
import subprocess

import numpy as np
import pytest

from physics import EXAMPLES, bkw, distance, example, field, series

NAMES = sorted(path.stem for path in EXAMPLES.glob("*.json"))


@pytest.fixture(scope="module")
def solved(daemon):
    """solved(name) is the result of an example, sent the way the documentation shows."""
    @functools.cache
    def solve(name):
        job, upload = EXAMPLES / f"{name}.json", EXAMPLES / f"{name}.csv"
        body = ["-F", f"job=@{job}", "-F", f"data=@{upload}"] if upload.exists() else ["-d", f"@{job}"]
        answer = subprocess.check_output(["curl", "-sSf", "--noproxy", "*", *body, f"{daemon.url}/v1/jobs"])
        document = daemon.wait(json.loads(answer)["id"])
        assert document["state"] == "succeeded", document
        return daemon.result(document["id"])
    return solve


@pytest.mark.parametrize("name", NAMES)
def test_an_example_meets_its_accuracy_and_warns_only_of_smoothing(solved, name):
    result = solved(name)
    is_rough = name in ("particles", "water-bag")
    estimate = result["moment_error_estimate" if is_rough else "error_estimate"]
    assert 0 < estimate <= example(name).get("solver", {}).get("accuracy", 1e-4)
    assert (result["smoothing"] is not None) == is_rough
    assert ["smoothed" in warning for warning in result["warnings"]] == [True] * is_rough
    invariants = ("density",) if "restitution" in example(name) else ("density", "energy")
    for invariant in invariants if result["task"] != "transport" else ():
        values = series(result, invariant)
        assert np.ptp(values) <= 1e-12 * abs(values[0])


def test_two_beams_run_on_nufft_and_follow_the_exact_curves(solved):
    result = solved("two-beams")
    assert result["solver"]["algorithm"] == "nufft"
    assert np.array_equal(series(result, "time"), np.linspace(0, 5, 21))
    e = np.exp(-series(result, "time") / 2)
    flux = np.array([[(57 - 9 * e) / 8, -5 * e - 0.5], [-5 * e - 0.5, (51 + 9 * e) / 8]]).transpose(2, 0, 1)
    energy_flux = np.array([(103 + 11 * e) / 4, -(103 + 89 * e) / 8]).T / 2
    assert distance(series(result, "momentum_flux"), flux) < 1e-3
    assert distance(series(result, "energy_flux"), energy_flux) < 1e-3


def test_bkw_follows_the_exact_solution(daemon, solved):
    result, axis = solved("bkw"), np.linspace(-6, 6, 61)
    for time in series(result, "time"):
        values = field(daemon, result["id"], time=time, min=-6, max=6, points=61)
        assert distance(values, bkw(2 + time, axis, axis)[0]) < 1e-4


def test_q_of_bkw_is_its_exact_rate(daemon, solved):
    axis = np.linspace(-6, 6, 61)
    f, rate = bkw(2, axis, axis)
    assert np.abs(field(daemon, solved("bkw-collide")["id"], min=-6, max=6, points=61) - rate).max() < 1e-6 * f.max()


def test_the_stress_of_maxwell_molecules_decays_at_half_the_collision_rate(solved):
    result = solved("anisotropic-3d")
    expected = 1 + np.outer(np.exp(-series(result, "time") / 2), [0.5, -0.1, -0.4])
    assert distance(series(result, "pressure_tensor").diagonal(axis1=1, axis2=2), expected) < 2e-4


def test_argon_is_reported_in_si_units(solved):
    result = solved("argon")
    first = result["moments"][0]
    assert result["units"]["pressure_tensor"] == "Pa"
    assert first["temperature"] == pytest.approx(300, rel=1e-9)
    assert first["pressure_tensor"][0][0] == pytest.approx(1e22 * 1.380649e-23 * 360, rel=2e-3)


def test_the_ab_initio_potential_gives_the_reference_viscosity_of_argon(solved):
    """At zero density, from Sotiriadou and others (2025)."""
    viscosities = [record["viscosity"] for record in solved("argon-ab-initio")["transport"]]
    assert viscosities == pytest.approx([15.867e-6, 22.567e-6, 33.940e-6], rel=1e-3)


def test_the_algebraic_mapping_has_no_third_moments(solved):
    first = solved("heavy-tail")["moments"][0]
    assert first["heat_flux"] is None and first["energy_flux"] is None
    assert first["density"] == pytest.approx(np.pi * np.sqrt(72) / 5, rel=1e-6)

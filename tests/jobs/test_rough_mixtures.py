"""Species with jumps, cold beams and particles, against exact laws, a particle simulation and the single gas."""

import json
import subprocess
from pathlib import Path

import netCDF4
import numpy as np
import pytest

from maxwell_laws import assert_follows_the_exact_laws, exact_moments
from mixtures import deviations, maxwellian, mixture, own_series, species
from physics import distance, field, maxwellians, saved, series
from support.programs import program

HARD_SPHERES = {"exponent": 1}
BOX = {"type": "expression", "f": "abs(vx - 0.5) < 2 && abs(vy) < 1 ? 0.125 : 0"}
CYLINDER = {"type": "expression", "f": "abs(vx - 1) < 1.5 && vy^2 + vz^2 < 1 ? 1 : 0", "density": 0.5}
GAS = species("gas", 2, maxwellian(1, 1))
AXIS = np.linspace(-3.93, 4.07, 41)
GRID = {"min": AXIS[0], "max": AXIS[-1], "points": len(AXIS)}


def smoothed(result):
    return [own["name"] for own in result["species"] if own["smoothing"]]


TRACE = mixture(2, [species("beam", 1, maxwellian(1e-6, 0, [2, 1])), {**GAS, "fixed": True}], 4)


@pytest.fixture(scope="module")
def trace(daemon):
    return daemon.run(TRACE)


def test_a_cold_trace_slows_down_in_a_fixed_background(trace):
    first = trace["moments"][0]["species"][0]
    assert first["velocity"] == pytest.approx([2, 1], abs=1e-12) and 0 <= first["temperature"] < 1e-12
    assert first["excess_kurtosis"] is None
    assert_follows_the_exact_laws(TRACE, trace, 1e-4)


def test_only_the_beam_is_smoothed_and_in_doubt(daemon, trace):
    beam, gas = trace["species"]
    assert smoothed(trace) == ["beam"] and trace["smoothing"] == beam["smoothing"]
    assert beam["error_estimate"] >= 1 and gas["error_estimate"] < 1e-4
    assert [warning[:27] for warning in trace["warnings"]] == ["beam: f has no finite value"]
    path, core = f"/v1/jobs/{trace['id']}", {"species": "gas", "quantity": "ratio", "min": -1, "max": 1, "points": 3}
    assert field(daemon, trace["id"], **core) == pytest.approx(np.ones((3, 3)), abs=1e-3)
    with netCDF4.Dataset("run", memory=daemon.get(f"{path}/dataset", **core).expect(200).body) as dataset:
        assert np.abs(np.ma.filled(dataset["ratio"][:], 0) - 1).max() < 1e-3
    assert [len(daemon.get(f"{path}/integral", of="vx > 1", species=name).json()["warnings"])
            for name in ("beam", "gas")] == [1, 0]


@pytest.mark.parametrize("time", [0, 1])
def test_a_job_goes_on_from_the_beam(daemon, trace, time):
    members = [{**member, "initial": {"type": "job", "id": trace["id"], "time": time}} for member in TRACE["species"]]
    later = daemon.run(mixture(2, members, 2 - time, 2, 1e-3))
    for key in "velocity", "temperature":
        assert own_series(later, 0, key)[-1] == pytest.approx(own_series(trace, 0, key)[2], abs=1e-3)


PARTICLES = {"type": "particles", "velocities": [[1, 0], [-1, 0.5], [0.5, 1.5]], "weights": [0.1, 0.2, 0.05]}
ONE_PARTICLE = {"type": "particles", "velocities": [[1, 1, 1]], "density": 0.1}
SLOW = pytest.mark.slow


@pytest.mark.parametrize("dimension, members, accuracy, rough", [
    (2, [species("a", 1, PARTICLES), GAS], 1e-3, ["a"]),
    (2, [GAS, species("a", 3, BOX, fixed=True)], 1e-3, ["a"]),
    (3, [species("a", 3, ONE_PARTICLE), GAS], 1e-3, ["a"]),
    pytest.param(3, [species("a", 1, CYLINDER), GAS], 1e-3, ["a"], marks=SLOW),
    pytest.param(2, [species("a", 1, maxwellian(0.1, 0.02, [2, 0])), GAS], 1e-4, ["a"], marks=SLOW),
    pytest.param(2, [species("a", 1, maxwellian(1, 0, [1, 0])), species("b", 2, maxwellian(1, 0))], 1e-3, ["a", "b"],
                 marks=SLOW),
    pytest.param(2, [GAS, species("a", 6, maxwellian(1, 0, [1, 0]), fixed=True)], 1e-3, ["a"], marks=SLOW),
    pytest.param(2, [species("a", 0.1, maxwellian(0.01, 0, [6, 0])), GAS], 1e-3, ["a"], marks=SLOW),
    pytest.param(3, [species("a", 40, maxwellian(1e-6, 0, [1, 0.5, 0])), GAS], 1e-3, ["a"], marks=SLOW),
    (3, [species("a", 1, maxwellian(1, 0)), GAS], 1e-4, ["a"])],
    ids=["particles", "fixed box", "one particle", "cylinder", "cool beam", "two cold", "cold target", "light beam",
         "heavy beam", "at rest"])
def test_maxwell_molecules_exchange_velocity_energy_and_stress(daemon, dimension, members, accuracy, rough):
    job = mixture(dimension, members, 2, 3, accuracy)
    result = daemon.run(job)
    assert smoothed(result) == rough
    assert_follows_the_exact_laws(job, result, 2 * accuracy)


@SLOW
def test_a_species_that_cools_below_the_width_says_what_its_moments_are_worth(daemon):
    job = mixture(2, [species("cold", 1, maxwellian(1, 0)), species("warm", 1, maxwellian(1e-3, 1))], 5, 3)
    result = daemon.run(job)
    exact = exact_moments(job, result)[1][:, 1, 0, 0]
    error = np.abs(own_series(result, 1, "temperature") / exact - 1).max()
    assert error < result["species"][1]["moment_error_estimate"]
    assert error < 1e-4 or any(text.startswith("warm: the estimated error") for text in result["warnings"])


def test_a_species_from_a_file_of_particles(daemon):
    velocities = np.random.default_rng(1).normal(size=(20_000, 2)) * [1.5, 0.7] + [1, 0]
    job = mixture(2, [GAS, species("sample", 1, {"type": "particles", "density": 0.5})], 1, 3, 1e-3)
    result = daemon.run(job, saved(np.save, velocities))
    first = result["moments"][0]["species"][1]
    assert np.array(first["pressure_tensor"]) == pytest.approx(0.5 * np.cov(velocities.T, bias=True), abs=1e-10)
    assert_follows_the_exact_laws(job, result, 1e-3)
    assert result["warnings"][0].startswith("sample: the data has the noise of 2e+04 particles")
    source = maxwellians([{"density": 0.5, "velocity": [1, 0], "temperature": [2.25, 0.49]}], AXIS, AXIS)
    error = distance(field(daemon, result["id"], species="sample", time=0, **GRID), source)
    assert error < result["species"][1]["error_estimate"] < 0.3


def box_values():
    return 0.125 * np.outer(np.abs(AXIS - 0.5) < 2, np.abs(AXIS) < 1)


def jump(daemon, result, name, **query):
    inside, outside = field(daemon, result["id"], species=name, vy=0, min=2.5 - 1e-6, max=2.5 + 1e-6, points=2, **query)
    return inside - outside


def test_a_jump_stays_in_place_and_fades_while_its_frame_moves(daemon):
    gas = species("gas", 1, maxwellian(1, 1, [-2, 0]), fixed=True)
    result = daemon.run(mixture(2, [species("box", 1, {**BOX, "density": 1e-6}), gas], 0.6, 3, 1e-2,
                                kernel=HARD_SPHERES))
    assert result["stats"]["stages"] > 1
    assert distance(1e6 * field(daemon, result["id"], species="box", time=0, **GRID), box_values()) < 1e-2
    frequency = np.linalg.norm(np.random.default_rng(2).normal(size=(10 ** 6, 2)) - [4.5, 0], axis=1).mean()
    assert 1e6 * jump(daemon, result, "box") == pytest.approx(0.125 * np.exp(-0.6 * frequency), rel=0.01)


def test_q_of_a_jump_has_the_loss_to_every_species_and_a_fixed_one_has_none(daemon):
    members = [species("box", 1, BOX), GAS, species("wall", 1, {**BOX, "density": 0.5}, fixed=True)]
    result = daemon.run({"dimension": 2, "task": "collide", "species": members, "solver": {"accuracy": 1e-3}})
    assert jump(daemon, result, "box") == pytest.approx(-0.125 * 2.5, rel=1e-3)
    assert not field(daemon, result["id"], species="wall", **GRID).any()
    assert result["moments"][0]["species"][0]["momentum"] == pytest.approx([-0.5 * 2 / 3, 0], abs=1e-3)


@SLOW
def test_two_halves_of_a_box_evolve_as_the_whole_does(daemon):
    halves = [species(name, 1, {**BOX, "f": f"{test} ? ({BOX['f']}) : 0"}) for name, test in
              (("left", "vx < 0"), ("right", "vx >= 0"))]
    job = mixture(2, halves, 0.5, 2, 2e-3, kernel=HARD_SPHERES)
    split, whole = daemon.run(job), daemon.run({**job, "species": None, "initial": BOX, "solver": {}})
    assert smoothed(split) == ["left", "right"]
    for key in "pressure_tensor", "heat_flux":
        assert np.abs(series(split, key) - series(whole, key)).max() < split["moment_error_estimate"] < 2e-3
    assert np.abs(np.diff(series(whole, "pressure_tensor"), axis=0)).max() > 0.1
    parts = sum(field(daemon, split["id"], species=name, **GRID) for name in smoothed(split))
    assert distance(parts, field(daemon, whole["id"], **GRID)) < min(split["error_estimate"], 0.05)


@SLOW
def test_the_estimates_of_each_species_cover_the_distance_to_a_narrower_width(daemon):
    job = mixture(2, [species("box", 1, BOX), GAS], 1, 3, kernel=HARD_SPHERES)
    wide, narrow = (daemon.run({**job, "solver": {"smoothing": width}}) for width in (0.6, 0.3))
    assert smoothed(wide) == ["box"] and wide["smoothing"] == 0.6
    for a, own in enumerate(wide["species"]):
        pressures = [own_series(result, a, "pressure_tensor") for result in (wide, narrow)]
        apart = np.abs(pressures[0] - pressures[1]).max() / own_series(narrow, a, "temperature").max()
        assert apart < own["moment_error_estimate"] < 30 * apart
        apart = distance(*(field(daemon, result["id"], species=own["name"], time=0.5, **GRID)
                           for result in (wide, narrow)))
        assert apart < own["error_estimate"] < 30 * apart


def beam_and_cylinder(_, count, random):
    radius, angle = np.sqrt(random.random(count // 2)), random.uniform(0, 2 * np.pi, count // 2)
    return [np.tile([-2.0, 0, 0], (count // 5, 1)),
            np.c_[random.uniform(-0.5, 2.5, count // 2), radius * np.cos(angle), radius * np.sin(angle)]]


@SLOW
def test_a_cold_beam_and_a_cylinder_of_hard_spheres_agree_with_particles(daemon):
    members = [species("beam", 1, maxwellian(0.2, 0, [-2, 0, 0])), species("cylinder", 2, CYLINDER)]
    job = mixture(3, members, 0.8, 3, 3e-3, kernel=HARD_SPHERES)
    result = daemon.run(job)
    found = deviations(job, result, 200_000, start=beam_and_cylinder)
    assert np.abs(found).max() < 4 and np.sqrt(np.mean(found ** 2)) < 2
    assert np.ptp(own_series(result, 0, "velocity")[:, 0]) > 1


def test_a_mixture_that_was_stored_before_species_had_a_width_still_opens():
    """Its species start as Maxwellians of temperatures 1.2 and 1, and are still near their own."""
    reply = subprocess.run([program("boltz-solve"), "--from", Path(__file__).with_name("mixture-format-2.run"),
                            *"--species b --quantity ratio --min -1 --max 1 --points 3".split()],
                           check=True, capture_output=True)
    assert np.array(json.loads(reply.stdout)["values"]) == pytest.approx(1, abs=0.02)

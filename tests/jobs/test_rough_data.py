"""Jumps, cold beams, particles and histograms, against exact laws and a particle simulation."""

import numpy as np
import pytest
import xarray

import dsmc
from physics import distance, example, field, maxwellian_job, maxwellians, saved, series

HARD_SPHERES = {"exponent": 1}
UNTIL_1 = {"outputs": [0, 0.5, 1]}
HALF_MAXWELLIAN = "vx > 0 ? exp(-(vx^2 + vy^2 + vz^2)/2) : 0"
PARTICLES = 400_000


def formula_job(dimension, formula, **keys):
    return {"dimension": dimension, "initial": {"type": "expression", "f": formula}, "time": UNTIL_1, **keys}


def beam(dimension, temperature):
    return [{"density": 0.9, "velocity": [0] * dimension, "temperature": [1] * dimension},
            {"density": 0.1, "velocity": [2.5] + [0] * (dimension - 1), "temperature": [temperature] * dimension}]


def integral(daemon, result, formula):
    return daemon.get(f"/v1/jobs/{result['id']}/integral", of=formula).expect(200).json()


def assert_maxwell_decay(result):
    """For Maxwell molecules the stress and the heat flux decay exactly, whatever the data."""
    d, first = result["dimension"], result["moments"][0]
    n, temperature = first["density"], first["temperature"]
    collisions = n * series(result, "time")
    stress = series(result, "pressure_tensor") / (n * temperature) - np.eye(d)
    heat_flux = series(result, "heat_flux") / (n * temperature ** 1.5)
    assert np.abs(stress - stress[0] * np.exp(-collisions / 2)[:, None, None]).max() < 1e-4
    assert np.abs(heat_flux - heat_flux[0] * np.exp(-collisions * (d - 1) / (2 * d))[:, None]).max() < 1e-4
    assert result["moment_error_estimate"] <= 1e-4


@pytest.fixture(scope="module")
def box(daemon):
    return daemon.run({**example("water-bag"), "time": UNTIL_1})


def assert_agrees_with_particles(result, velocities, random):
    expected, noise = dsmc.moments(dsmc.relax(velocities, 1, random))
    first, last = (np.r_[np.array(record["pressure_tensor"])[np.triu_indices(result["dimension"])], record["heat_flux"]]
                   for record in (result["moments"][0], result["moments"][-1]))
    assert np.all(np.abs(last - expected) < 4 * noise)
    assert np.max(np.abs(last - first) / noise) > 80
    assert result["moment_error_estimate"] <= 1e-4


def test_a_box_of_hard_discs_agrees_with_particles_and_with_finer_widths(box):
    random = np.random.default_rng(1)
    assert_agrees_with_particles(box, random.uniform(-1, 1, (PARTICLES, 2)) * np.sqrt([4.5, 1.5]), random)
    stress = box["moments"][-1]["pressure_tensor"]
    assert stress[0][0] - stress[1][1] == pytest.approx(0.2235, abs=5e-5)


def test_a_cold_beam_of_hard_spheres_agrees_with_particles(daemon):
    random = np.random.default_rng(2)
    velocities = random.normal(size=(PARTICLES, 3))
    velocities[:PARTICLES // 10] = [2.5, 0, 0]
    result = daemon.run(maxwellian_job(beam(3, 0), kernel=HARD_SPHERES, time=UNTIL_1))
    assert_agrees_with_particles(result, velocities, random)
    assert "both sides" in integral(daemon, result, "vx > 2.4")["warnings"][0]
    assert result["error_estimate"] >= 1 and "no finite value" in result["warnings"][0]


def test_a_half_maxwellian_of_hard_spheres_agrees_with_particles(daemon):
    random = np.random.default_rng(3)
    velocities = random.normal(size=(PARTICLES, 3))
    velocities[:, 0] = np.abs(velocities[:, 0])
    job = formula_job(3, HALF_MAXWELLIAN, kernel=HARD_SPHERES)
    job["initial"]["density"] = 1
    result = daemon.run(job)
    assert_agrees_with_particles(result, velocities, random)
    axis = np.linspace(-2.95, 2.95, 60)
    marginal = field(daemon, result["id"], time=0, marginal="vy,vz", min=-2.95, max=2.95, points=60)
    assert distance(marginal, (axis > 0) * np.exp(-axis ** 2 / 2) * np.sqrt(2 / np.pi)) < 1e-3


def test_the_field_starts_as_the_data_and_its_jump_fades_at_the_collision_frequency(daemon, box):
    x, y = np.meshgrid(*[np.linspace(-3, 3, 50)] * 2, indexing="ij")
    height = 1 / np.sqrt(16 * 4.5 * 1.5)
    start = field(daemon, box["id"], time=0, min=-3, max=3, points=50)
    assert distance(start, height * ((x ** 2 < 4.5) & (y ** 2 < 1.5))) < 1e-3
    edge = np.sqrt(4.5)
    inside, outside = field(daemon, box["id"], time=0.5, vy=0, min=edge - 1e-6, max=edge + 1e-6, points=2)
    others = np.random.default_rng(4).uniform(-1, 1, (100_000, 2)) * np.sqrt([4.5, 1.5])
    frequency = np.linalg.norm(others - [edge, 0], axis=1).mean()
    assert (inside - outside) / height == pytest.approx(np.exp(-frequency / 2), rel=0.02)


def test_integrals_speeds_and_the_dataset_have_the_sharp_part(daemon, box, tmp_path):
    a, b = np.sqrt([4.5, 1.5])
    beyond = integral(daemon, box, "vx > 2")
    assert beyond["values"][0] == pytest.approx((a - 2) / (2 * a), abs=2e-5) and beyond["warnings"] == []
    assert integral(daemon, box, "vx^6")["values"][0] == pytest.approx(a ** 6 / 7, rel=1e-3)
    stress = series(box, "pressure_tensor")[:, 0, 0]
    assert integral(daemon, box, "vx^2")["values"] == pytest.approx(stress, abs=1e-4)
    c = np.linspace(0.1, 3, 30)
    arc = np.maximum(np.arcsin(np.minimum(b / c, 1)) - np.arccos(np.minimum(a / c, 1)), 0)
    speeds = field(daemon, box["id"], time=0, marginal="directions", min=0.1, max=3, points=30)
    assert distance(speeds, c * arc / (a * b)) < 1e-3
    (tmp_path / "run.nc").write_bytes(daemon.get(f"/v1/jobs/{box['id']}/dataset", points=20).expect(200).body)
    assert np.array_equal(xarray.load_dataset(tmp_path / "run.nc").f[0], field(daemon, box["id"], time=0, points=20))


def test_a_job_goes_on_from_a_rough_one(daemon, box):
    later = daemon.run({"dimension": 2, "initial": {"type": "job", "id": box["id"], "time": 0.5},
                        "kernel": HARD_SPHERES, "time": {"outputs": [0.5]}, "solver": {"accuracy": 1e-3}})
    assert series(later, "pressure_tensor")[0] == pytest.approx(series(box, "pressure_tensor")[-1], abs=1e-3)
    assert "sharp part" in later["warnings"][0]


def test_the_estimates_cover_the_distance_to_a_narrower_width(daemon):
    job = {**example("water-bag"), "time": UNTIL_1}
    wide, narrow = (daemon.run({**job, "solver": {"smoothing": width}}) for width in (0.7, 0.35))
    assert wide["smoothing"] == wide["solver"]["smoothing"] == 0.7
    apart = np.abs(series(wide, "pressure_tensor") - series(narrow, "pressure_tensor")).max()
    assert apart < wide["moment_error_estimate"] < 20 * apart
    fields = [field(daemon, result["id"], time=0.5, min=-4, max=4, points=101) for result in (wide, narrow)]
    assert distance(*fields) < wide["error_estimate"] < 20 * distance(*fields)


def test_q_of_a_jump_has_the_jump_of_its_loss_term(daemon):
    result = daemon.run(formula_job(2, "vx^2 + vy^2 < 1 ? 3 : 0", task="collide"))
    inside, outside = field(daemon, result["id"], vy=0, min=1 - 1e-6, max=1 + 1e-6, points=2)
    assert inside - outside == pytest.approx(-3 * 3 * np.pi, rel=1e-4)


def test_a_cold_beam_keeps_its_height_until_it_collides(daemon):
    components = beam(2, 1e-6)
    result = daemon.run(maxwellian_job(components, time=UNTIL_1))
    assert_maxwell_decay(result)
    x, y = np.linspace(2.497, 2.503, 7), np.linspace(-3e-3, 3e-3, 7)
    shown = field(daemon, result["id"], min=[x[0], y[0]], max=[x[-1], y[-1]], points=7)
    assert distance(shown, maxwellians(components, x, y) / np.e) < 1e-4
    assert integral(daemon, result, "abs(vx - 2.5) < 0.001")["values"][0] == pytest.approx(0.0683, abs=1e-4)


def test_the_share_of_a_faint_beam_far_beyond_a_gas(daemon):
    components = [{"density": 1e20, "temperature": 300},
                  {"density": 1e18, "velocity": [1500, 0, 0], "temperature": 0.01}]
    result = daemon.run({"dimension": 3, "gas": {"name": "argon"}, "time": {"outputs": [0]},
                         "solver": {"accuracy": 0.01},
                         "initial": {"type": "maxwellians", "components": components}})
    assert 100 < result["smoothing"] < 250
    assert integral(daemon, result, "vx > 1400")["values"] == pytest.approx([1e18], rel=1e-3)


def test_smooth_data_is_not_smoothed(daemon):
    assert daemon.run(maxwellian_job(beam(2, 0.2), time=UNTIL_1))["smoothing"] is None


def test_a_grid_with_a_jump_is_shown_as_its_samples(daemon):
    axis = np.linspace(-2, 2, 41)
    x, y = np.meshgrid(axis, axis, indexing="ij")
    values = (x ** 2 + 2 * (y - x / 3) ** 2 < 2.1) / 4
    result = daemon.run({"dimension": 2, "initial": {"type": "grid", "min": -2, "max": 2}, "time": UNTIL_1},
                        saved(np.save, values))
    assert_maxwell_decay(result)
    assert result["moments"][0]["density"] == pytest.approx(values.sum() / 100, rel=1e-9)
    assert distance(field(daemon, result["id"], time=0, min=-2, max=2, points=41), values) < 2e-3


@pytest.fixture(scope="module")
def sample():
    """Velocities, and the components that they are drawn from."""
    components = [{"density": 0.75, "velocity": [-0.5, 0], "temperature": [1, 1]},
                  {"density": 0.25, "velocity": [1.5, 1], "temperature": [1, 1]}]
    velocities = np.random.default_rng(5).normal(size=(100_000, 2)) + [-0.5, 0]
    velocities[:25_000] += [2, 1]
    return velocities, components


def assert_shows_the_source(daemon, result, components):
    axis = np.linspace(-5, 5, 81)
    error = distance(field(daemon, result["id"], time=0, min=-5, max=5, points=81), maxwellians(components, axis, axis))
    assert error < result["error_estimate"] < 0.15
    assert result["smoothing"] > 0.5


def test_particles_start_from_their_own_moments_and_show_no_noise(daemon, sample):
    velocities, components = sample
    result = daemon.run({"dimension": 2, "initial": {"type": "particles"}, "time": UNTIL_1}, saved(np.save, velocities))
    first = result["moments"][0]
    own = np.r_[np.array(first["pressure_tensor"])[np.triu_indices(2)], first["heat_flux"]]
    assert own == pytest.approx(dsmc.moments(velocities)[0], abs=1e-10)
    assert first["velocity"] == pytest.approx(velocities.mean(axis=0), abs=1e-12)
    assert_maxwell_decay(result)
    assert_shows_the_source(daemon, result, components)
    assert "noise of 1e+05 particles" in result["warnings"][0]


def test_a_histogram_has_the_temperature_of_its_samples(daemon, sample):
    velocities, components = sample
    counts, edges = np.histogramdd(velocities, bins=[np.linspace(-7, 7, 36)] * 2)
    by_edges = {"type": "grid", "axes": [axis.tolist() for axis in edges], "density": 1}
    by_middles = {"type": "grid", "min": -6.8, "max": 6.8, "cells": True, "density": 1}
    for initial in (by_edges, by_middles):
        result = daemon.run({"dimension": 2, "initial": initial, "time": UNTIL_1}, saved(np.save, counts))
        # Cells of 0.4 would add 0.013.
        assert result["moments"][0]["temperature"] == pytest.approx(velocities.var(axis=0).mean(), abs=2e-3)
    assert_maxwell_decay(result)
    assert_shows_the_source(daemon, result, components)


def test_cells_of_very_different_widths_leave_the_temperature_in_doubt(daemon, sample):
    edges = np.r_[-7, -3, np.linspace(-2, 2, 11), 3, 7]
    averages, _ = np.histogramdd(sample[0], bins=[edges] * 2, density=True)
    result = daemon.run({"dimension": 2, "initial": {"type": "grid", "axes": [edges.tolist()] * 2},
                         "time": {"outputs": [0]}}, saved(np.save, averages))
    temperature = sample[0].var(axis=0).mean()
    assert abs(result["moments"][0]["temperature"] / temperature - 1) < result["moment_error_estimate"]
    assert not any("data has negative" in warning for warning in result["warnings"])

"""Symmetry is found in any kind of data and any orientation, and changes nothing but the cost."""

import io

import numpy as np
import pytest

from physics import distance, field, maxwellian_job, series

AXIS = np.array([2, -1, 2]) / 3
BOX = {"min": -3.1, "max": 3.6, "points": 13}


def beams(direction, **first):
    return [{"density": 0.7, "velocity": list(0.3 - 0.6 * direction), "temperature": 1.2, **first},
            {"density": 0.3, "velocity": list(0.3 + 1.4 * direction), "temperature": 0.8}]


def as_formula(components):
    def term(part):
        square = "+".join(f"(v{name}-({u!r}))^2" for name, u in zip("xyz", part["velocity"]))
        return f"{part['density']}*exp(-({square})/(2*{part['temperature']}))/(2*pi*{part['temperature']})^1.5"
    return {"type": "expression", "f": "+".join(map(term, components))}, None


def as_grid(components):
    points = np.stack(np.meshgrid(*[np.linspace(-7, 7, 57)] * 3, indexing="ij"), axis=-1)
    values = sum(part["density"] * np.exp(-((points - part["velocity"]) ** 2).sum(-1) / (2 * part["temperature"]))
                 / (2 * np.pi * part["temperature"]) ** 1.5 for part in components)
    np.save(file := io.BytesIO(), values)
    return {"type": "grid", "min": -7, "max": 7}, file.getvalue()


def assert_same_run(daemon, result, other, accuracy):
    first, last = field(daemon, other["id"], time=0, **BOX), field(daemon, other["id"], **BOX)
    assert distance(first, last) > 100 * accuracy
    assert distance(field(daemon, result["id"], **BOX), last) < accuracy
    for name, power in (("pressure_tensor", 1), ("heat_flux", 1.5)):
        unit = other["moments"][0]["temperature"] ** power
        assert np.abs(series(result, name) - series(other, name)).max() < accuracy * unit


@pytest.mark.parametrize("kernel", [{"exponent": 1}, {"type": "vss", "exponent": 0.4, "alpha": 1.5}],
                         ids=["vhs", "vss"])
def test_an_oblique_axis_gives_the_answer_of_the_whole_space(daemon, kernel):
    job = maxwellian_job(beams(AXIS), kernel=kernel, time={"end": 0.6, "outputs": 3})
    result = daemon.run({**job, "solver": {"accuracy": 1e-4}})
    assert result["space"]["symmetry"] == "axis" and not result["warnings"]
    assert abs(np.dot(result["space"]["axes"][0]["direction"], AXIS)) == pytest.approx(1, abs=1e-9)
    whole = daemon.run({**job, "solver": {"accuracy": 4e-4, "algorithm": "polar", "symmetry": False}})
    assert whole["space"]["symmetry"] == "none"
    assert_same_run(daemon, result, whole, 4e-4)


@pytest.mark.parametrize("describe", [as_formula, as_grid])
def test_the_axis_of_a_formula_or_a_grid_is_found(daemon, describe):
    job = maxwellian_job(beams(AXIS), kernel={"exponent": 1}, time={"end": 0.6, "outputs": 3})
    initial, data = describe(beams(AXIS))
    result = daemon.run({**job, "initial": initial}, data)
    assert result["space"]["symmetry"] == "axis"
    assert_same_run(daemon, result, daemon.run({**job, "solver": {"accuracy": 1e-6}}), 1e-4)


@pytest.mark.parametrize("dimension, symmetry, components", [
    (3, "isotropic", [{"density": 0.5, "velocity": [1, 2, 3], "temperature": t} for t in (0.5, 1.5)]),
    (3, "axis", beams(np.array([0, 1, 0]))),
    (2, "mirror", [{"density": n, "velocity": [0.6 * u, 0.8 * u], "temperature": 1}
                   for n, u in ((0.7, -1), (0.3, 2))])])
def test_a_flaw_of_a_thousandth_counts_only_at_a_fine_accuracy(daemon, dimension, symmetry, components):
    def found(flaw, accuracy):
        first = components[0]
        flawed = {**first, "temperature": [first["temperature"] * (1 + flaw * (i == 0)) for i in range(dimension)]}
        job = maxwellian_job([flawed, *components[1:]], time={"end": 1},
                             solver={"algorithm": "polar", "accuracy": accuracy})
        return daemon.post("/v1/estimates", job).expect(200).json()["space"]["symmetry"]
    assert found(0, 1e-6) == found(1e-8, 1e-4) == symmetry
    assert found(1e-3, 1e-6) != symmetry


def test_an_echoed_solver_keeps_the_symmetry_and_the_answer(daemon):
    job = maxwellian_job(beams(AXIS), kernel={"exponent": 1}, time={"end": 0.6, "outputs": 3})
    result = daemon.run(job)
    again = daemon.run({**job, "solver": result["solver"]})
    assert (again["space"]["symmetry"], again["solver"]["modes"]) == ("axis", result["solver"]["modes"])
    assert_same_run(daemon, again, result, 1e-4)


def exact_moments(result):
    """Under a constant rate, in thermal units."""
    d, first, times = result["dimension"], result["moments"][0], series(result, "time")
    stress = np.multiply.outer(np.exp(-times / 2), first["pressure_tensor"] - first["temperature"] * np.eye(d))
    return stress, np.multiply.outer(np.exp(-times * (d - 1) / (2 * d)), first["heat_flux"])


@pytest.mark.parametrize("dimension, initial", [
    (2, {"type": "expression", "f": "exp(-(vx^2+vy^2)/2)/(2*pi)*(1+0.02*vx*vy+0.005*vy*(vx^2+vy^2-4))"}),
    (2, {"type": "maxwellians", "components": [{"density": 0.999, "temperature": 1},
                                               {"density": 0.001, "velocity": [6, 8], "temperature": 1}]}),
    (3, {"type": "maxwellians", "components": beams(AXIS)})], ids=["disturbance", "fast beam", "beams"])
def test_a_moment_at_a_twentieth_of_its_start_is_right_to_a_percent(daemon, dimension, initial):
    times = [0, 2 * np.log(20), 2 * dimension / (dimension - 1) * np.log(20)]
    result = daemon.run({"dimension": dimension, "initial": initial, "time": {"outputs": times}})
    temperature, (stress, flux) = result["moments"][0]["temperature"], exact_moments(result)
    stress_error = np.abs(series(result, "pressure_tensor") - temperature * np.eye(dimension) - stress)
    flux_error = np.abs(series(result, "heat_flux") - flux)
    assert stress_error[1].max() < 0.01 * np.abs(stress[1]).max()
    assert flux_error[2].max() < 0.01 * np.abs(flux[2]).max()
    error = max(stress_error.max() / temperature, flux_error.max() / temperature ** 1.5)
    assert error < 2 * result["moment_error_estimate"] < 2e-4 and not result["warnings"]

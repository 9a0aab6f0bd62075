"""Mixtures against exact laws and a particle simulation. tests/bench/mixtures has the finer accuracies."""

import numpy as np
import pytest

from mixtures import KrookWu, deviations, exchange_error, maxwellian, mixture, own_series, species
from physics import distance, field, lopsided, maxwellians, series

TWO = [species("a", 1, maxwellian(1, 2, [1, 0.3])), species("b", 4, maxwellian(0.5, [1, 0.6], [-0.2, 0.1]))]
AXIAL = [species("a", 1, maxwellian(1, 2, [0.6, 0, 0.8])), species("b", 4, maxwellian(0.5, 1))]


def assert_conserves(result):
    for key in ("momentum", "energy", "mass_density"):
        assert np.ptp(series(result, key), axis=0).max() < 1e-12 * series(result, "energy")[0]
    for index in range(len(result["species"])):
        densities = own_series(result, index, "density")
        assert np.ptp(densities) < 1e-12 * densities[0]


@pytest.mark.parametrize("job", [
    mixture(2, TWO, 6, accuracy=1e-3), mixture(3, AXIAL, 6, accuracy=1e-5),
    mixture(2, [species("a", 1, maxwellian(1, 2, [0.5, 0])), species("b", 1000, maxwellian(1, 1))], 10),
    mixture(3, [species("a", 1, maxwellian(1, 1)), species("trace", 5, maxwellian(1e-6, 4, [1, 0, 0]))], 8),
    mixture(2, [species(name, mass, maxwellian(1 / mass, mass ** 0.3)) for mass, name in enumerate("abcdefgh", 1)], 2,
            accuracy=1e-3)], ids=["lopsided", "oblique", "ratio-1000", "trace", "eight"])
def test_the_exchange_laws_hold_for_every_species(daemon, job):
    result = daemon.run(job)
    assert exchange_error(job, result) < result["moment_error_estimate"] < result["solver"]["accuracy"]
    assert result["warnings"] == []
    assert_conserves(result)


def test_a_pair_has_its_own_kernel_and_a_fixed_species_stays(daemon):
    members = [species("bath", 2, maxwellian(1, 1), fixed=True), species("b", 1, maxwellian(0.3, 3, [1, 0]))]
    job = mixture(2, members, 3, pairs=[{"between": ["b", "bath"], "kernel": {"strength": 1 / np.pi}}])
    result = daemon.run(job)
    assert exchange_error(job, result, rates=[[1, 2], [2, 1]]) < 1e-4
    assert np.ptp(own_series(result, 0, "temperature")) == 0
    assert own_series(result, 1, "collision_frequency") == pytest.approx(2.3, 1e-6)


@pytest.mark.parametrize("dimension, accuracy", [(2, 1e-8), (3, 1e-6)])
def test_the_solution_of_krook_and_wu(daemon, dimension, accuracy):
    exact = KrookWu(dimension)
    result = daemon.run(exact.job(accuracy))
    axis = np.linspace(-4, 4, 17)
    for index, own in enumerate(result["species"]):
        for record in result["moments"]:
            values = field(daemon, result["id"], species=own["name"], time=record["time"], min=-4, max=4, points=17)
            assert distance(values, exact.f(index, record["time"], *[axis] * dimension)) < own["error_estimate"]
    assert result["error_estimate"] < accuracy


def test_a_gas_split_in_two_evolves_as_the_whole_and_ends_at_the_common_maxwellian(daemon):
    parts, keys = lopsided(2), {"kernel": {"exponent": 1}, "time": {"outputs": [0.5, 2, 1e3]}}
    halves = [species(name, 1, {"type": "maxwellians", "components": [part]}) for name, part in zip("ab", parts)]
    split = daemon.run({**mixture(2, halves, 1, accuracy=1e-3), **keys})
    whole = daemon.run({"dimension": 2, "initial": {"type": "maxwellians", "components": parts}, **keys,
                        "solver": {"algorithm": "polar"}})
    for key in ("velocity", "temperature", "pressure_tensor", "heat_flux", "excess_kurtosis", "collision_frequency"):
        assert np.abs(series(split, key) - series(whole, key)).max() < 2e-3, key
    grid = {"min": -4, "max": 4, "points": 21}
    added = sum(field(daemon, split["id"], species=name, time=0.5, **grid) for name in "ab")
    assert distance(added, field(daemon, whole["id"], time=0.5, **grid)) < 1e-3
    end = whole["moments"][-1]
    common = {"density": parts[1]["density"], "velocity": end["velocity"], "temperature": [end["temperature"]] * 2}
    assert distance(field(daemon, split["id"], species="b", **grid),
                    maxwellians([common], *[np.linspace(-4, 4, 21)] * 2)) < 1e-3


@pytest.mark.parametrize("kernel", [{"exponent": 1}, {"type": "vss", "exponent": 0.5, "alpha": 1.6}], ids=str)
def test_spheres_agree_with_a_particle_simulation(daemon, kernel):
    members = [species("a", 1, maxwellian(0.6, 2, [1.2, 0, 0])), species("b", 3, maxwellian(0.4, 1, [0, 0, 0]))]
    job = mixture(3, members, 1, 3, 1e-3, kernel=kernel)
    assert np.abs(deviations(job, daemon.run(job), 60000)).max() < 4


def test_q_of_hard_spheres_exchanges_heat_as_it_should_at_any_ratio(daemon):
    for mass in (2, 1e4):
        members = [species("a", 1, maxwellian(1, 2)), species("b", mass, maxwellian(0.5, 1))]
        job = {"task": "collide", "dimension": 3, "species": members, "kernel": {"exponent": 1}}
        record, = daemon.run(job)["moments"]
        mu = mass / (1 + mass)
        heat = 1.5 * 8 / 3 * 0.5 * mu * (1 - mu) * np.sqrt(8 / np.pi * (2 + 1 / mass))
        assert [own["energy"] for own in record["species"]] == pytest.approx([-heat, heat], rel=1e-4)
        assert abs(record["energy"]) < 1e-11 * heat


def test_a_small_drift_of_lennard_jones_gases_fades_as_their_diffusion_says(daemon):
    gases = [{"name": name, "gas": {"name": name, "model": "lennard_jones"}} for name in ("Ne", "Ar")]
    members = [{**gas, "initial": maxwellian(1e20, 300, [speed, 0, 0])} for gas, speed in zip(gases, (1, 0))]
    neon, _ = daemon.run({"task": "collide", "dimension": 3, "species": members})["moments"][0]["species"]
    transport, = daemon.run({"task": "transport", "dimension": 3, "temperatures": [300], "density": 2e20,
                             "species": [{**gas, "fraction": 0.5} for gas in gases]})["transport"]
    drag = 0.5e20 * 1.380649e-23 * 300 / transport["first_approximation"]["diffusion"]
    assert neon["momentum"][0] == pytest.approx(-drag, rel=5e-4)

"""Inelastic and driven gases against exact laws, published values and particles."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import j0

import moment_laws
from driven_jobs import driven, lopsided, simulate
from mixtures import maxwellian, own_series, species
from physics import distance, field, maxwellians, series

ION = [species("ion", 2, maxwellian(1e-6, 1)), species("gas", 1, maxwellian(1, 1), fixed=True)]
GRAINS = [species("a", 1, maxwellian(0.6, 1)), species("b", 4, maxwellian(0.4, 1))]
DRIFTING = [species("a", 1, maxwellian(0.6, 1.5, [0.6, 0])), species("b", 3, maxwellian(0.4, 1))]
MAXWELL_JOBS = {
    "cooling": driven(3, 60, restitution=0.8),
    "cooling beams": driven(2, 8, lopsided(2, oblique=True), restitution=0.7),
    "sticky": driven(3, 3, restitution=0),
    "bath": driven(3, 30, lopsided(3), restitution=0.8, diffusion=0.2),
    "fine bath": driven(2, 20, restitution=0.7, accuracy=1e-7, diffusion=0.1),
    "shear": driven(2, 10, lopsided(2, oblique=True), shear_rate=0.1),
    "held shear": driven(3, 8, shear_rate=-0.1, thermostat=True),
    "everything": driven(2, 4, lopsided(2, oblique=True), restitution=0.9, diffusion=0.3, friction=0.5,
                         acceleration=[0.4, -1], shear_rate=0.2, thermostat=True),
    "ion": driven(3, 6, ION, acceleration=[0.06, -0.08, 0]),
    "one pair": {**driven(2, 3, DRIFTING, thermostat=True), "pairs": [{"between": ["b", "a"], "restitution": 0.8}]},
    "own driving": driven(2, 2, [{**DRIFTING[0], "driving": {"friction": 0, "thermostat": True}}, DRIFTING[1]],
                          friction=0.2, diffusion=0.1),
}


@pytest.mark.parametrize("name", MAXWELL_JOBS)
def test_maxwell_molecules_follow_their_exact_moments(daemon, name):
    job = MAXWELL_JOBS[name]
    result, accuracy = daemon.run(job), job["solver"]["accuracy"] or 1e-4
    errors = moment_laws.errors(job, result)
    assert result["warnings"] == []
    assert errors["moments"] < min(accuracy, 2 * result["moment_error_estimate"])
    assert errors["thermostat_friction"] < accuracy
    assert errors["excess_kurtosis"] < (1 if "bath" in name else 10) * accuracy


def test_the_oracle_has_the_laws_that_are_known_by_hand():
    cooled, heated = (moment_laws.Laws(driven(3, 1, restitution=0.6, diffusion=d)).records([0, 2, 200])
                      for d in (0, 0.1))
    assert cooled[1][0]["temperature"] == pytest.approx(np.exp(-0.32), 1e-10)
    assert heated[2][0]["temperature"] == pytest.approx(0.2 / 0.16, 1e-10)
    stress = moment_laws.Laws(driven(2, 1, shear_rate=1, thermostat=True)).records([0, 60])[1][0]["pressure_tensor"]
    assert stress == pytest.approx(np.array([[1.5, -0.5], [-0.5, 0.5]]), 1e-9)


def bath_by_fourier(restitution, diffusion, time, speeds):
    """f of 2D Maxwell molecules that start at temperature 1, from their equation in Fourier space."""
    waves, beta = 6 - 6 * np.cos(np.pi * (np.arange(70) + 0.5) / 70), (1 + restitution) / 4
    turned = 1 - np.cos(np.pi * (np.arange(48) + 0.5) / 48)

    def interpolation(points):
        return (np.polynomial.chebyshev.chebvander(points / 6 - 1, 69)
                @ np.linalg.inv(np.polynomial.chebyshev.chebvander(waves / 6 - 1, 69)))
    kept, given = (interpolation(np.outer(waves, np.sqrt(share)))
                   for share in (1 - 2 * beta * (1 - beta) * turned, 2 * beta ** 2 * turned))
    spectrum = solve_ivp(lambda _, y: ((kept @ y) * (given @ y)).mean(1) - y - diffusion * waves ** 2 * y, (0, time),
                         np.exp(-waves ** 2 / 2), "DOP853", rtol=1e-10, atol=1e-12).y[:, -1]
    nodes, weights = np.polynomial.legendre.leggauss(200)
    fine = 6 + 6 * nodes
    return j0(np.outer(speeds, fine)) @ (6 * weights * fine * (interpolation(fine) @ spectrum)) / (2 * np.pi)


def test_the_field_of_an_inelastic_gas_is_that_of_its_fourier_equation(daemon):
    result, speeds = daemon.run(driven(2, 12, restitution=0.4, diffusion=0.06, outputs=3)), np.linspace(0, 8, 41)
    for time in (6, 12):
        exact = bath_by_fourier(0.4, 0.06, time, speeds)
        found = field(daemon, result["id"], time=time, vy=0, min=0, max=8, points=41).ravel()
        assert distance(found, exact) < result["error_estimate"] < 1e-4
    temperature = result["moments"][-1]["temperature"]
    assert distance(np.exp(-speeds ** 2 / (2 * temperature)) / (2 * np.pi * temperature), exact) > 0.03


def test_without_collisions_the_field_flows_as_a_gaussian(daemon):
    """An error of sign or of axis in any term shows here, and so does one of the moving frame."""
    start, axis = {"density": 1, "velocity": [0.5, -1], "temperature": [1, 0.7]}, np.linspace(-6, 6, 41)
    job = driven(2, 1.5, {"type": "maxwellians", "components": [start]}, diffusion=0.2, friction=0.3,
                 acceleration=[-1, 0.5], shear_rate=0.8)
    result = daemon.run({**job, "kernel": {"strength": 1e-9}})
    drift = np.array([[-0.3, -0.8], [0, -0.3]])

    def rate(_, y):
        spread = y[2:].reshape(2, 2)
        return [*(drift @ y[:2] + [-1, 0.5]), *(drift @ spread + spread @ drift.T + 0.4 * np.eye(2)).ravel()]
    last = solve_ivp(rate, (0, 1.5), [0.5, -1, 1, 0, 0, 0.7], rtol=1e-11, atol=1e-12).y[:, -1]
    c, spread = np.stack(np.meshgrid(axis, axis, indexing="ij"), -1) - last[:2], last[2:].reshape(2, 2)
    exact = np.exp(-((c @ np.linalg.inv(spread)) * c).sum(-1) / 2) / (2 * np.pi * np.sqrt(np.linalg.det(spread)))
    assert distance(field(daemon, result["id"], min=-6, max=6, points=41), exact) < result["error_estimate"] < 1e-4


def test_friction_and_diffusion_end_at_their_maxwellian_in_as_few_steps_however_stiff(daemon):
    axis, steps = np.linspace(-8, 8, 33), []
    exact = maxwellians([{"density": 1, "velocity": [0, 0], "temperature": [2, 2]}], axis, axis)
    for friction in (1, 1e7):
        result = daemon.run(driven(2, 40, lopsided(2, oblique=True), 1, diffusion=2 * friction, friction=friction))
        assert distance(field(daemon, result["id"], min=-8, max=8, points=33), exact) < 1e-4
        steps.append(result["stats"]["steps"])
    assert steps[1] <= 1.5 * steps[0] < 100


@pytest.mark.parametrize("dimension, restitution, diffusion, kurtosis, bound", [
    (2, 0.8, 0, -0.025230, 1e-5), (2, 0.5, 0, 0.053279, 1e-5),
    (2, 0.8, 0.1, -0.015482, 1e-5), (2, 0.5, 0.1, 0.026660, 1e-5),
    (3, 0.2, 0, 0.1280, 4e-4), (3, 0.8, 0, -0.0143, 4e-4), (3, 0.2, 0.1, 0.0562, 4e-4), (3, 0.8, 0.1, -0.0097, 4e-4)])
def test_hard_spheres_have_the_known_kurtosis(daemon, dimension, restitution, diffusion, kurtosis, bound):
    """In 2D from another spectral code, and in 3D from particles, to 3e-4."""
    result = daemon.run(driven(dimension, 1e5, None, 1, restitution, diffusion=diffusion))
    assert abs(result["moments"][-1]["excess_kurtosis"] - kurtosis) < bound


def test_very_inelastic_discs_are_steady_under_a_plain_sum_over_their_pairs(daemon):
    """A self-similar gas loses every moment at the rate that keeps its shape. The higher ones weigh the tail."""
    result, beta = daemon.run(driven(2, 20, None, 1, 0.2, thermostat=True)), 0.3
    speeds, turns = (np.arange(180) + 0.5) / 10, np.cos(np.pi * (np.arange(64) + 0.5) / 64)
    f = field(daemon, result["id"], vy=0, min=speeds[0], max=speeds[-1], points=180).ravel()
    weights = 2 * np.pi * speeds * f / 10
    weights[0] -= 2 * np.pi * f[0] / 2400  # what the midpoint rule adds at the origin
    own, other = speeds[:, None, None], speeds[:, None]
    square = own ** 2 + other ** 2 - 2 * own * other * turns
    centre = ((1 - beta) * own) ** 2 + (beta * other) ** 2 + 2 * beta * (1 - beta) * own * other * turns
    kick = beta ** 2 * square
    after = {2: centre + kick, 4: (centre + kick) ** 2 + 2 * centre * kick}
    rates = {power: weights @ (np.sqrt(square) * (mean - own ** power)).mean(2) @ weights
             / (power * weights @ speeds ** power) for power, mean in after.items()}
    last = result["moments"][-1]
    assert [rates[2], rates[4]] == pytest.approx([last["thermostat_friction"]] * 2, 5e-5)
    assert last["excess_kurtosis"] == pytest.approx(weights @ speeds ** 4 / 8 - 1, abs=1e-4)


def test_hard_spheres_follow_haffs_law_and_further_time_costs_nothing(daemon):
    times = [0, *np.geomspace(300, 3e6, 9)]
    short, long = (daemon.run({**driven(3, 1, None, 1, 0.8), "time": {"outputs": times[:count]}}) for count in (5, 10))
    temperatures = series(long, "temperature")[1:]
    slopes = np.diff(temperatures ** -0.5) / np.diff(times[1:])
    assert temperatures[-1] < 1e-7 * temperatures[0] and np.ptp(slopes) < 1e-5 * slopes[0]
    # The cooling rate to first order in a2, which is small here.
    assert slopes[0] == pytest.approx((1 - 0.8 ** 2) * 2 / (3 * np.sqrt(np.pi)) * (1 - 3 / 16 * 0.0143), 3e-4)
    frequencies = series(long, "collision_frequency")[1:] / np.sqrt(temperatures)
    assert frequencies == pytest.approx(4 / np.sqrt(np.pi) * (1 + 0.0143 / 16), 3e-4)
    assert long["stats"]["evaluations"] <= 1.1 * short["stats"]["evaluations"] < 400


@pytest.mark.parametrize("dimension, kurtosis", [(2, 0.14644), (3, 0.1277)])
def test_two_beams_cool_to_the_shape_of_an_isotropic_gas_and_stay_there(daemon, dimension, kurtosis):
    """On two axes, what cooling piles up at their ends would outgrow the collisions unless it is taken away."""
    beams = [{"density": 0.7, "velocity": [1.8, 0, 0][:dimension], "temperature": 0.4},
             {"density": 0.3, "velocity": [-2.2, 0, 0][:dimension], "temperature": 0.5}]
    result = daemon.run({**driven(dimension, 1e6, None, 1, 0.2, accuracy=1e-2),
                         "initial": {"type": "maxwellians", "components": beams}})
    assert series(result, "excess_kurtosis")[1:] == pytest.approx(kurtosis, abs=2e-3)
    assert result["stats"]["steps"] < 40 and not result["warnings"]


def test_a_gas_that_heats_a_millionfold_keeps_its_modes(daemon):
    result = daemon.run(driven(3, 1e6, lopsided(3), 1, diffusion=0.5))
    assert series(result, "temperature") == pytest.approx(result["moments"][0]["temperature"]
                                                          + series(result, "time"), 1e-5)
    assert result["stats"]["steps"] < 50 and abs(result["moments"][-1]["excess_kurtosis"]) < 1e-5


def test_a_hot_gas_cools_freely_until_it_feels_its_bath(daemon):
    job = {**driven(2, 1, None, 1, 0.5, diffusion=1e-16), "time": {"outputs": [0, 300, 1e9]}}
    assert series(daemon.run(job), "excess_kurtosis")[1:] == pytest.approx([0.053279, 0.026660], abs=2e-5)


def deviations(job, result, count):
    """Of each species' pressures from those of particles, in their noise. Inelastic collisions correlate the particles,
    which makes that about 1.4 times the noise of independent ones."""
    found = []
    for record, state in zip(result["moments"][1:], simulate(job, series(result, "time")[1:], count, 1)):
        for own, v in zip(record.get("species", [record]), state):
            stress = np.array(own["pressure_tensor"]) / own.get("mass_density", 1)
            samples = {(0, 0): v[:, 0] ** 2, (1, 1): v[:, 1] ** 2, (2, 2): v[:, 2] ** 2, (0, 1): v[:, 0] * v[:, 1]}
            found += [(stress[index] - sample.mean()) / sample.std() * len(v) ** 0.5 / 1.4
                      for index, sample in samples.items()]
    return np.array(found)


@pytest.mark.parametrize("diffusion", [0, 0.1])
def test_a_granular_mixture_has_the_unequal_temperatures_of_particles(daemon, diffusion):
    job = driven(3, 6, GRAINS, 1, 0.6, outputs=4, diffusion=diffusion)
    result = daemon.run(job)
    assert own_series(result, 1, "temperature")[-1] > 1.5 * own_series(result, 0, "temperature")[-1]
    found = deviations(job, result, 25000)
    assert np.abs(found).max() < 4 and np.sqrt(np.mean(found ** 2)) < 1.4


@pytest.mark.slow
def test_sheared_grains_have_the_stress_of_particles(daemon):
    job = driven(3, 5, None, 1, 0.7, outputs=6, shear_rate=0.8)
    found = deviations(job, daemon.run(job), 100000)
    assert np.abs(found).max() < 4 and np.sqrt(np.mean(found ** 2)) < 1.4


def test_strong_shear_keeps_its_stress_and_gives_no_fourth_moment(daemon):
    job = driven(2, 3, accuracy=1e-3, outputs=7, shear_rate=5, thermostat=True)
    result = daemon.run(job)
    assert moment_laws.errors(job, result)["moments"] < 1e-3
    assert result["moments"][0]["excess_kurtosis"] is not None and result["moments"][-1]["excess_kurtosis"] is None
    assert any("fourth moment diverges" in warning for warning in result["warnings"])
    later = moment_laws.Laws(job).records([0, 10, 20, 30])
    assert np.all(np.diff([records[0]["excess_kurtosis"] for records in later], 2)[1:] > 0)


@pytest.mark.parametrize("job, symmetry", [
    (driven(3, 1, restitution=0.9, acceleration=[1, 2, 3], friction=1), "isotropic"),
    (driven(3, 1, ION, acceleration=[0.1, 0.2, 0.3]), "axis"),
    (driven(3, 1, shear_rate=0.1), "mirror"),
    (driven(2, 1, shear_rate=0.1), "none")], ids=lambda value: value if isinstance(value, str) else "")
def test_symmetry_is_used_as_far_as_the_driving_keeps_it(daemon, job, symmetry):
    assert daemon.request("POST", "/v1/estimates", job).expect(200).json()["space"]["symmetry"] == symmetry


def test_q_of_an_inelastic_gas_has_the_exact_moments(daemon):
    job = driven(2, 1, lopsided(2, oblique=True), restitution=0.3)
    laws = moment_laws.Laws(job)
    exact = laws.rates(laws.first())[0][0]
    found = daemon.run({**job, "task": "collide", "time": None, "driving": None})["moments"][0]
    assert np.ravel(found["momentum_flux"]) == pytest.approx(
        [exact[laws.basis.place(i, j)] for i in range(2) for j in range(2)], abs=1e-4)
    assert found["energy"] < -0.1 and np.abs(found["momentum"]).max() < 1e-12

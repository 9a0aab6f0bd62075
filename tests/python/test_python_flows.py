"""What flow solvers use of libboltz, through boltz.Operator: every kernel, the frequency, exact sums, a whole shock."""

import pickle
import re
import subprocess
import sys

import numpy as np
import pytest
from scipy.special import erf, ive

import boltz
from support.programs import ROOT

K = 1.380649e-23


def components(*parts):
    return [dict(zip(("density", "velocity", "temperature"), part)) for part in parts]


def sample(axes, parts, mass=1):
    """`mass` is over Boltzmann's constant."""
    v = np.meshgrid(*axes, indexing="ij", sparse=True)
    f = 0
    for part in parts:
        spreads = np.broadcast_to(part["temperature"], len(axes)) / mass
        exponent = sum((along - u) ** 2 / (2 * s) for along, u, s in zip(v, part["velocity"], spreads))
        f = f + part["density"] * np.exp(-exponent) / np.sqrt(np.prod(2 * np.pi * spreads))
    return f


def sums(axes, values, weights=None):
    """Of 1, each velocity and the squared speed."""
    v = np.meshgrid(*axes, indexing="ij", sparse=True)
    volume = np.prod(np.meshgrid(*(weights or map(np.gradient, axes)), indexing="ij"), axis=0)
    return np.array([(values * volume * of).sum() for of in (1, *v, sum(along ** 2 for along in v))])


def q_of_a_job(axes, parts, accuracy, **keys):
    job = {"task": "collide", "dimension": len(axes), "initial": {"type": "maxwellians", "components": parts},
           "solver": {"algorithm": "polar", "accuracy": accuracy}, **keys}
    return boltz.solve(job, threads=1).field(min=[axis[0] for axis in axes], max=[axis[-1] for axis in axes],
                                             points=[axis.size for axis in axes]).values


def assert_agrees(operator, f, expected, accuracy):
    q, frequency = operator.with_frequency(f)
    loss = (frequency * f).max()
    assert np.abs(expected).max() > 20 * accuracy * loss
    assert np.abs(q - expected).max() < accuracy * loss


@pytest.mark.parametrize("kernel", [{"exponent": -0.6}, {"type": "expression", "b": "(1 + cos_theta^2)/(2 + g)"},
                                    {"type": "expression", "b": "sqrt(g)*sin(theta/2)^-2"}])
def test_one_plan_gives_the_q_of_a_job_for_any_cell_in_2d(kernel):
    """The cells are lopsided, mirrored, and a hot gas with a faint cold beam."""
    axes = np.linspace(-13, 13, 71), np.linspace(-12, 12, 64)
    operator = boltz.Operator(axes, sample(axes, components((1, (0, 0), 1))), kernel=kernel)
    for parts in (components((2, (1, -1), (0.7, 1.2)), (1, (-1.5, 0.4), 1)),
                  components((1, (2, 0), 1), (0.4, (-2, 0), (3, 2))), components((1, (0, 1), 4), (0.01, (3, 0), 0.6))):
        assert_agrees(operator, sample(axes, parts), q_of_a_job(axes, parts, 1e-5, kernel=kernel), 1e-4)


@pytest.mark.parametrize("keys, mass, temperature", [
    ({"gas": {"name": "Ar", "model": "vss"}}, 66.3e-27 / K, 300),
    ({"gas": {"name": "neon", "model": "lennard_jones"}}, 33.5e-27 / K, 40),
    ({"gas": {"mass": 1e-26, "diameter": 3e-10, "omega": 0.7, "reference_temperature": 273}}, 1e-26 / K, 1000),
    ({"kernel": {"type": "potential", "potential": {"type": "expression", "u": "exp(-r)/r^4"}}}, 1, 2)])
def test_gases_and_potentials_at_another_temperature_than_the_typical(keys, mass, temperature):
    speed = np.sqrt(temperature / mass)
    axes = [speed * np.linspace(-8, 8, 29)] * 3
    parts = components((2e20, (0.9 * speed, 0, 0), temperature), (1e20, (-1.2 * speed, 0, 0), 1.3 * temperature))
    typical = sample(axes, components((1, (0, 0, 0), 2.6 * temperature)), mass)
    operator = boltz.Operator(axes, typical, accuracy=1e-3, **keys)
    assert_agrees(operator, sample(axes, parts, mass), q_of_a_job(axes, parts, 1e-4, **keys), 1e-3)


@pytest.mark.parametrize("across", [(1, 1), (1.01, 0.99), (1.4, 0.8)])
def test_two_mirrors_are_not_taken_for_an_axis(across):
    axes = [np.linspace(-7, 7, 31)] * 3
    parts = components((1, (0.5, 0, 0), (1.5, *across)))
    f = sample(axes, parts)
    assert_agrees(boltz.Operator(axes, f, 1), f, q_of_a_job(axes, parts, 1e-5, kernel={"exponent": 1}), 1e-4)


def mean_speed(dimension, distance, temperature):
    """Of a particle relative to a Maxwellian."""
    x = distance / np.sqrt(2 * temperature)
    if dimension == 2:
        return np.sqrt(np.pi * temperature / 2) * ((1 + x ** 2) * ive(0, x ** 2 / 2) + x ** 2 * ive(1, x ** 2 / 2))
    return np.sqrt(2 * temperature) * (np.exp(-x ** 2) / np.sqrt(np.pi) + (x + 1 / (2 * x)) * erf(x))


def hard_frequency(axes, parts):
    v = np.meshgrid(*axes, indexing="ij", sparse=True)
    return sum(part["density"] * mean_speed(len(axes), np.sqrt(sum((a - u) ** 2 for a, u in zip(v, part["velocity"]))),
                                            part["temperature"]) for part in parts)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("aside", [0, 0.7])
def test_the_frequency_of_hard_spheres_holds_far_beyond_the_gas(dimension, aside):
    axes = [np.linspace(-7, 40, 96), np.linspace(-7, 7, 30), np.linspace(-7, 7, 30)][:dimension]
    parts = components((2, (0, 0, 0), 1), (0.5, (2, aside, 0), 1.5))
    f, exact = sample(axes, parts), hard_frequency(axes, parts)
    errors = np.abs(boltz.Operator(axes, f, 1).with_frequency(f)[1] / exact - 1)
    assert errors[f > 1e-8 * f.max()].max() < 2e-5 and errors.max() < 3e-4


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("own_weights", [False, True])
def test_on_request_the_callers_sums_vanish(dimension, own_weights):
    """The grid drifts and is stretched, so its plain sums are poor."""
    index = np.linspace(-1.4, 1.4, 40)
    axes = [100 + 4 * np.sinh(index), 3.5 * np.sinh(index), 3.5 * np.sinh(index)][:dimension]
    weights = [np.cosh(index) * (1 + 0.001 * np.cos(9 * index))] * dimension if own_weights else None
    f = sample(axes, components((1, (101, 0.3, 0), 1), (0.6, (98.5, -0.5, 0.2), (0.8, 1.2, 1)[:dimension])))
    plain, frequency = boltz.Operator(axes, f, 1, 1e-3).with_frequency(f)
    exact = boltz.Operator(axes, f, 1, 1e-3, conserve=True, weights=weights)(f)
    centred = [axes[0] - 100, *axes[1:]]
    scale = sums(centred, frequency * f, weights)[0]
    assert np.abs(sums(centred, plain, weights)).max() > 1e-8 * scale
    assert np.abs(sums(centred, exact, weights)).max() < 1e-14 * scale
    assert np.abs(exact - plain).max() < 1e-3 * (frequency * f).max()


def test_a_cell_does_not_depend_on_its_batch_or_its_thread():
    axes = [np.linspace(-9, 9, 45)] * 2
    cells = np.array([sample(axes, components((1, (u, 0), 1), (u, (-u, u % 1), 1.5))) for u in np.arange(0, 2.5, 0.25)])
    keys = {"kernel": {"type": "expression", "b": "1/(1 + g)"}, "accuracy": 1e-3, "conserve": True}
    alone = np.array([boltz.Operator(axes, cells[3], **keys).with_frequency(cell) for cell in cells])
    together = boltz.Operator(axes, cells[3], threads=3, **keys).with_frequency(cells[::-1])
    np.testing.assert_array_equal(np.stack(together, axis=1)[::-1], alone)


def test_a_cold_beam_too_faint_for_the_quick_look_is_resolved_too():
    axes = [np.linspace(-5, 5, 200)] * 2
    parts = components((1, (0, 0), (1.2, 0.8)), (1e-4, (1, 0), 0.01))
    f = sample(axes, parts)
    expected = q_of_a_job(axes, parts, 1e-4)
    for typical in (f, sample(axes, parts[:1])):
        assert_agrees(boltz.Operator(axes, typical, accuracy=5e-4), f, expected, 5e-4)


def test_coordinates_that_were_printed_with_few_digits_serve():
    axes = [np.linspace(-8, 8, 48)] * 2
    f = sample(axes, components((1, (1, 0.3), 1), (0.5, (-1.5, 0), (1.3, 0.8))))
    assert_agrees(boltz.Operator(np.round(axes, 3), f, 1), f, boltz.Operator(axes, f, 1)(f), 2e-4)


@pytest.mark.parametrize("kernel", [{"exponent": 1}, {"type": "expression", "b": "g*(1 + cos_theta)/(1 + g)"}])
def test_two_species_of_one_mass_add_up_to_one_gas(kernel):
    axes = [np.linspace(-9, 9, 50)] * 2
    halves = [sample(axes, components((1, (1, 0.5), (1, 0.7)))), sample(axes, components((0.3, (-1.5, 0), 1.6)))]
    q, frequencies = boltz.Operator(axes, halves, kernel=kernel, species=[{}, {}]).with_frequency(halves)
    whole = boltz.Operator(axes, sum(halves), kernel=kernel, accuracy=1e-5)
    assert_agrees(whole, sum(halves), sum(q), 1e-4)
    np.testing.assert_allclose(frequencies, [whole.with_frequency(sum(halves))[1]] * 2, rtol=1e-3)


@pytest.mark.parametrize("dimension, ratio", [(2, 1 / 50), (2, 3), (3, 10)])
def test_maxwell_molecules_exchange_momentum_and_energy_as_they_should(dimension, ratio):
    """Each species has a grid of its own, and their pair has a rate of its own."""
    masses, drifts = np.array([1, ratio]), np.array([[0.5, 0.3 * (dimension == 2), 0], [-0.2, 0, 0]])[:, :dimension]
    grids = [[np.linspace(-8, 8, 40) / np.sqrt(mass)] * dimension for mass in masses]
    f = [sample(axes, components((n, u, t)), mass)
         for axes, n, u, t, mass in zip(grids, (1, 2), drifts, (1, 1.4), masses)]
    species = [{"name": name, "mass": mass, "axes": axes} for name, mass, axes in zip("ab", masses, grids)]
    pairs = [{"between": ["b", "a"], "kernel": {"strength": 3 / (2 * np.pi * (dimension - 1))}}]
    operator = pickle.loads(pickle.dumps(boltz.Operator(None, f, species=species, pairs=pairs, conserve=True)))
    q, frequencies = operator.with_frequency(f)
    own, other = (dimension * np.array([1, 1.4]) + masses * (drifts ** 2).sum(1)) / 2
    rates, share = [sums(axes, one) for axes, one in zip(grids, q)], ratio / (1 + ratio)
    np.testing.assert_allclose(rates[0][1:-1], -6 * share * (drifts[0] - drifts[1]), rtol=2e-3, atol=1e-10)
    heating = -6 * share * (1 - share) * (2 * own - 2 * other + (ratio - 1) * drifts[0] @ drifts[1])
    assert rates[0][-1] / 2 == pytest.approx(heating, rel=2e-3)
    assert np.abs([rates[0][0], rates[1][0], *(masses @ rates)[1:]]).max() < 1e-13 * masses.max()
    for frequency, exact in zip(frequencies, (1 + 6, 2 + 3)):
        np.testing.assert_allclose(frequency, exact, rtol=1e-4)


def test_helium_and_argon_in_their_potentials_have_the_friction_that_diffusion_implies():
    """For a slow drift, the force on a unit volume is n_a n_b kT/(n D) times it, with the first approximation to D."""
    masses, temperature, density, drift = np.array([6.65e-27, 66.3e-27]), 300, 1e22, 30
    gases = [{"name": name, "gas": {"name": name, "model": "lennard_jones"}} for name in ("He", "Ar")]
    grids = [[np.linspace(-6, 6, 24) * np.sqrt(K * temperature / mass)] * 3 for mass in masses]
    f = [sample(axes, components((density, (u, 0, 0), temperature)), mass / K)
         for axes, u, mass in zip(grids, (drift, 0), masses)]
    q = boltz.Operator(None, f, accuracy=1e-3, species=[{**gas, "axes": axes} for gas, axes in zip(gases, grids)])(f)
    job = {"task": "transport", "dimension": 3, "temperatures": [temperature], "density": 2 * density,
           "species": [{**gas, "fraction": 0.5} for gas in gases], "solver": {"accuracy": 1e-3}}
    force = density * K * temperature * drift / (2 * boltz.solve(job).first_approximation["diffusion"][0])
    forces = [mass * sums(axes, one)[1] for mass, axes, one in zip(masses, grids, q)]
    assert forces == pytest.approx([-force, force], rel=3e-3)


def test_an_absent_species_has_no_q_but_a_frequency():
    axes = [np.linspace(-8, 8, 40)] * 2
    parts = components((1, (1, 0), 1), (1, (-1, 0.5), 1))
    f = sample(axes, parts)
    operator = boltz.Operator(axes, [f, f], 1, species=[{}, {"mass": 2}], conserve=True)
    q, frequencies = operator.with_frequency([0 * f, f])
    assert not q[0].any()
    np.testing.assert_allclose(q[1], boltz.Operator(axes, f, 1, conserve=True)(f), atol=1e-14)
    np.testing.assert_allclose(frequencies[0], hard_frequency(axes, parts), rtol=3e-4)


NAMED = [{"name": "a"}, {"name": "b"}]


@pytest.mark.parametrize("keys, pointer, cause", [
    ({"kernel": {"exponnent": 1}}, "kernel/exponnent", "not an option"),
    ({"kernel": {"type": "hard"}}, "kernel/type", '"vhs", "vss"'),
    ({"kernel": {"exponent": "1"}}, "kernel/exponent", "must be a number"),
    ({"kernel": {"type": "vss"}}, "kernel/alpha", "required"),
    ({"kernel": {"type": "expression", "b": "exp(g, 1)"}}, "kernel/b", "too many arguments"),
    ({"kernel": {"type": "expression", "b": "1 - g"}}, "kernel/b", "negative"),
    ({"kernel": {"type": "potential", "potential": {"type": "expression", "u": "1/r"}}}, "kernel/potential/u", "fall"),
    ({"kernel": {}, "exponent": 1}, "exponent", "beside"),
    ({"gas": {"name": "argon"}, "kernel": {"exponent": 1}}, "kernel/exponent", "does not go with"),
    ({"gas": {"name": "air"}}, "gas/name", '"helium"'),
    ({"gas": {"mass": 40}}, "gas/mass", "in kg"),
    ({"gas": {"name": "Ar", "potential": {"type": "lennard_jones", "sigma": 3.4}}}, "gas/potential/sigma", "angstroms"),
    ({"weights": [np.ones(20), np.ones(19)]}, "weights/1", "one number for each"),
    ({"weights": [np.ones(20), -np.ones(20)]}, "weights/1", "positive"),
    ({"threads": 1.5}, "threads", "whole"),
    ({"species": [{}] * 9}, "species/8", "limit"),
    ({"species": [{}, {"gas": {"name": "Ar"}}]}, "species/1/gas", "every species"),
    ({"species": [{"name": "a"}] * 2}, "species/1/name", "too"),
    ({"species": NAMED, "pairs": [{"between": ["a", "c"]}]}, "pairs/0/between/1", '"a", "b"'),
    ({"species": NAMED, "pairs": [{"between": ["a", "b"], "mass": 0.5}]}, "pairs/0/mass", "option"),
    ({"species": [{"gas": {"name": "He"}}, {"gas": {"name": "Ar", "model": "lennard_jones"}}]}, "pairs", "needs a gas"),
])
def test_bad_options_get_their_place_and_cause(keys, pointer, cause):
    axes = [np.linspace(-5, 5, 20)] * 3
    f = sample(axes, components((1, (0, 0, 0), 1)))
    with pytest.raises(boltz.Refused, match=f"(?s)^{pointer}: .*{re.escape(cause)}"):
        boltz.Operator(axes, [f] * len(keys["species"]) if "species" in keys else f, accuracy=0.01, **keys)


@pytest.mark.parametrize("flags, ends", [(["--coarse"], 2e-3), pytest.param([], 5e-4, marks=pytest.mark.slow)])
def test_the_shock_meets_rankine_and_hugoniot_with_constant_fluxes(tmp_path, flags, ends):
    example = ROOT / "client/python/examples/shock.py"
    printed = subprocess.check_output([sys.executable, example, *flags], cwd=tmp_path, text=True)
    end_error, flux_error = map(float, re.findall(r"\d\.\de-\d+", printed))
    assert end_error < ends and flux_error < 1e-3
    assert (tmp_path / "shock.png").stat().st_size > 10000

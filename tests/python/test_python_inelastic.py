"""boltz.Operator with a restitution, against the exact rates of Maxwell molecules and a direct sum for hard ones."""

import itertools
import pickle

import numpy as np
import pytest
from scipy.special import i0e

import boltz

# Each Maxwellian is a density, a velocity and a squared thermal speed.
LOPSIDED = [(0.7, [-0.3, 0.2, 0.1], 1.0), (0.4, [1.1, -0.5, 0.4], 0.6)]
HEAVY = [(0.5, [0.2, 0.6, 0], 0.5)]
AXES = {2: [np.linspace(-9, 9.4, 63), np.linspace(-9, 9, 61)], 3: [np.linspace(-6.5, 6.5, 33)] * 3}


def points(d):
    return np.stack(np.meshgrid(*AXES[d], indexing="ij"), -1)


def bell(square, variance, d):
    return np.exp(-square / (2 * variance)) / (2 * np.pi * variance) ** (d / 2)


def sample(parts, d):
    return sum(n * bell(((points(d) - u[:d]) ** 2).sum(-1), variance, d) for n, u, variance in parts)


def sums(values):
    """Against 1, v and v v."""
    d = values.ndim
    v, weights = points(d).reshape(-1, d), values.ravel() * np.prod([axis[1] - axis[0] for axis in AXES[d]])
    return weights.sum(), weights @ v, (weights * v.T) @ v


def directions(d):
    """Points on the unit sphere, and weights that add up to 1."""
    angles = np.arange(32) * np.pi / 16
    heights, weights = np.polynomial.legendre.leggauss(16) if d == 3 else (np.zeros(1), np.full(1, 2))
    ring = np.sqrt(1 - heights ** 2)[:, None]
    units = np.stack(np.broadcast_arrays(ring * np.cos(angles), ring * np.sin(angles), heights[:, None]), -1)
    return units.reshape(-1, 3)[:, :d], np.repeat(weights / 64, 32)


def direct_sum(own, other, beta, velocities):
    """Q(own, other) for B = g over the measure of the sphere. At a given relative velocity a particle of a Maxwellian
    is normal, and a collision moves it by beta (|g| sigma - g)."""
    d = velocities.shape[1]
    units, shares = directions(d)
    speeds, weights = np.polynomial.legendre.leggauss(40)
    speeds, weights = 5.5 * (speeds + 1), 5.5 * weights * 2 * np.pi * (d - 1) * (5.5 * (speeds + 1)) ** d
    g, kick = (speeds[:, None, None] * units).reshape(-1, d), beta * np.repeat(speeds, len(units))
    q = 0
    for (n, u, a), (m, w, b) in itertools.product(own, other):
        surprise, variance = g - np.subtract(u, w)[:d], a * b / (a + b)
        rates = n * m * np.outer(weights, shares).ravel() * bell((surprise ** 2).sum(1), a + b, d)
        offset = velocities[:, None] - (u[:d] + a / (a + b) * surprise)
        radius = np.linalg.norm(offset + beta * g, axis=-1)
        x = radius * kick / variance
        gain = bell((radius - kick) ** 2, variance, d) * (i0e(x) if d == 2 else -np.expm1(-2 * x) / (2 * x))
        q = q + (gain - bell((offset ** 2).sum(-1), variance, d)) @ rates
    return q


def assert_matches(q, expected_at, bound):
    """On a line through the peak of Q, and at scattered points of the bulk."""
    d, peak = q.ndim, np.unravel_index(np.abs(q).argmax(), q.shape)
    scattered = np.random.default_rng(1).integers(-6, 7, (30, d)) + peak
    places = tuple(np.vstack([scattered, [(i, *peak[1:]) for i in range(0, len(q), 2)]]).T)
    assert np.abs(q[places] - expected_at(points(d)[places])).max() < bound < 0.02 * np.abs(q).max()


@pytest.mark.parametrize("restitution", [0, 0.7])
def test_maxwell_molecules_cool_and_lose_their_stress_at_the_exact_rates(restitution):
    f = sample(LOPSIDED, 2)
    n, momentum, flux = sums(f)
    pressure, beta = flux - np.outer(momentum, momentum) / n, (1 + restitution) / 4
    mass, force, rate = sums(boltz.Operator(AXES[2], f, accuracy=1e-5, restitution=restitution)(f))
    assert np.abs([mass, *force]).max() < 1e-5
    assert np.trace(rate) == pytest.approx(-n * (1 - restitution ** 2) / 4 * np.trace(pressure), rel=2e-5)
    assert rate == pytest.approx(2 * n * beta * ((beta - 1) * pressure + beta * np.trace(pressure) * np.eye(2) / 2),
                                 abs=2e-5)


def test_forward_scattering_loses_less_energy():
    f = sample(LOPSIDED, 2)
    kernel = {"type": "expression", "b": "(1 + cos_theta)/(2*pi)"}
    forward, even = (np.trace(sums(boltz.Operator(AXES[2], f, kernel=own, restitution=0.5, conserve=True)(f))[2])
                     for own in (kernel, None))
    assert forward == pytest.approx(even / 2, rel=1e-4)


@pytest.mark.parametrize("d, accuracy", [(2, 1e-5), (3, 1e-3)])
def test_hard_discs_and_spheres_agree_with_a_direct_sum(d, accuracy):
    f = sample(LOPSIDED, d)
    operator = boltz.Operator(AXES[d], f, exponent=1, accuracy=accuracy, restitution=0.4)
    q, frequency = operator.with_frequency(f)
    assert_matches(q, lambda v: direct_sum(LOPSIDED, LOPSIDED, 0.35, v), accuracy * (frequency * f).max())
    elastic = boltz.Operator(AXES[d], f, exponent=1, accuracy=accuracy).with_frequency(f)[1]
    assert frequency == pytest.approx(elastic)


SPECIES = [{"name": "a", "mass": 1}, {"name": "b", "mass": 3}]


def test_each_pair_has_its_restitution_and_keeps_the_common_kernel():
    cell = [sample(LOPSIDED, 2), sample(HEAVY, 2)]
    pairs = [{"between": ["b", "a"], "restitution": 0.2}, {"between": ["b", "b"], "restitution": 1}]
    operator = boltz.Operator(AXES[2], cell, exponent=1, species=SPECIES, pairs=pairs, restitution=0.8)
    (light, heavy), frequencies = pickle.loads(pickle.dumps(operator)).with_frequency(cell)
    assert_matches(light, lambda v: direct_sum(LOPSIDED, LOPSIDED, 0.45, v) + direct_sum(LOPSIDED, HEAVY, 0.45, v),
                   1e-4 * (frequencies[0] * cell[0]).max())
    assert_matches(heavy, lambda v: direct_sum(HEAVY, LOPSIDED, 0.15, v), 1e-4 * (frequencies[1] * cell[1]).max())


@pytest.mark.parametrize("restitution", [0.5, 0.9999])
def test_conserving_keeps_mass_and_momentum_and_leaves_the_loss_of_energy(restitution):
    cell = [sample(LOPSIDED, 2), sample(HEAVY, 2)]
    operator = boltz.Operator(AXES[2], cell, species=SPECIES, conserve=True,
                              pairs=[{"between": ["a", "b"], "restitution": restitution}])
    light, heavy = map(sums, operator(cell))
    assert np.abs([light[0], heavy[0], *(light[1] + 3 * heavy[1])]).max() < 1e-14
    (n, p, flux), (m, other_p, other_flux) = map(sums, cell)
    squared_speeds = m * np.trace(flux) + n * np.trace(other_flux) - 2 * p @ other_p
    lost = 0.75 * (1 - restitution ** 2) / 2 * squared_speeds
    assert np.trace(light[2] + 3 * heavy[2]) == pytest.approx(-lost, rel=1e-4)
    assert not np.any(operator([0 * cell[0], 0 * cell[1]]))


@pytest.mark.parametrize("restitution", [-0.1, 1.01, np.nan])
def test_a_restitution_out_of_range_is_refused(restitution):
    f = sample(LOPSIDED, 2)
    with pytest.raises(boltz.Refused, match="restitution.*from 0 to 1"):
        boltz.Operator(AXES[2], f, restitution=restitution)
    with pytest.raises(boltz.Refused, match="pairs/0/restitution.*from 0 to 1"):
        boltz.Operator(AXES[2], [f, f], species=SPECIES, pairs=[{"between": ["a", "b"], "restitution": restitution}])

"""The exact moments of Maxwell molecules, up to the fourth, for any species, restitution and driving.

With an isotropic kernel of a constant rate, a collision turns a monomial of v into a polynomial of v and v* of the same
degree. So the moments obey closed equations, which this file builds by plain algebra and integrates.
"""

import functools
import itertools
from math import comb

import numpy as np
from scipy.integrate import solve_ivp

ORDER = 4
NO_DRIVING = {"diffusion": 0, "friction": 0, "acceleration": 0, "shear_rate": 0, "thermostat": False}


def times(one, other):
    """Of two polynomials, each a dict from powers to factors."""
    product = {}
    for (powers, factor), (more, second) in itertools.product(one.items(), other.items()):
        key = tuple(np.add(powers, more))
        product[key] = product.get(key, 0) + factor * second
    return product


def total(polynomials):
    result = {}
    for polynomial in polynomials:
        for powers, factor in polynomial.items():
            result[powers] = result.get(powers, 0) + factor
    return result


def odd_factorial(n):
    return np.prod(np.arange(n - 1, 0, -2), dtype=float)


class Monomials:
    def __init__(self, dimension):
        self.dimension = dimension
        self.powers = [p for p in itertools.product(range(ORDER + 1), repeat=dimension) if sum(p) <= ORDER]
        self.index = {powers: i for i, powers in enumerate(self.powers)}
        self.slopes = [self.matrix(lambda p, i=i: (p[i], -np.eye(dimension, dtype=int)[i])) for i in range(dimension)]
        self.stretch = np.diag([float(sum(powers)) for powers in self.powers])
        self.shear = self.matrix(lambda p: (p[0], np.array([-1, 1, 0][:dimension])))

    def matrix(self, action):
        matrix = np.zeros((len(self.powers),) * 2)
        for row, powers in enumerate(self.powers):
            factor, change = action(powers)
            if factor:
                matrix[row, self.index[tuple(powers + change)]] = factor
        return matrix

    def place(self, *axes):
        return self.index[tuple(axes.count(axis) for axis in range(self.dimension))]

    def of_maxwellian(self, density, velocity, variances):
        return np.array([density * np.prod([sum(comb(n, k) * odd_factorial(k) * s ** (k / 2) * u ** (n - k)
                                                for k in range(0, n + 1, 2))
                                            for n, u, s in zip(powers, velocity, variances)])
                         for powers in self.powers])

    def about(self, moments, point):
        for slope, shift in zip(self.slopes, point):
            moments = sum(np.linalg.matrix_power(-shift * slope, k) @ moments / np.prod(range(1, k + 1))
                          for k in range(ORDER + 1))
        return moments


@functools.cache
def outcomes(dimension, beta):
    """[monomial of v'][monomial of v][monomial of v*], for v' = (1 - beta) v + beta v* + beta g sigma."""
    basis, unit = Monomials(dimension), np.eye(2 * dimension, dtype=int)
    sides = [(tuple(unit[i]), tuple(unit[dimension + i])) for i in range(dimension)]
    centre = [{own: 1 - beta, other: beta} for own, other in sides]
    square = total(times(*[{own: beta, other: -beta}] * 2) for own, other in sides)
    table = np.zeros((len(basis.powers),) * 3)
    for row, powers in enumerate(basis.powers):
        for turned in itertools.product(*(range(0, n + 1, 2) for n in powers)):
            half = sum(turned) // 2
            mean = np.prod([comb(n, k) * odd_factorial(k) for n, k in zip(powers, turned)])
            factors = [square] * half + [centre[i] for i in range(dimension) for _ in range(powers[i] - turned[i])]
            first = {(0,) * 2 * dimension: mean / np.prod([dimension + 2 * k for k in range(half)])}
            for key, factor in functools.reduce(times, factors, first).items():
                table[row, basis.index[key[:dimension]], basis.index[key[dimension:]]] += factor
    return table


class Laws:
    """Of a job whose data are sums of Maxwellians, and whose kernel is the default."""

    def __init__(self, job):
        self.basis = Monomials(job["dimension"])
        self.members = job.get("species", [{"name": "", "initial": job.get("initial")}])
        self.masses = np.array([member.get("mass", 1) for member in self.members], float)
        self.drivings = [{**NO_DRIVING, **job.get("driving", {}), **member.get("driving", {})}
                         for member in self.members]
        self.held = np.array([driving["thermostat"] for driving in self.drivings]) * self.masses
        own = {frozenset(pair["between"]): pair["restitution"] for pair in job.get("pairs", [])}
        self.tables = [[outcomes(job["dimension"], (1 + own.get(frozenset([a["name"], b["name"]]),
                                                                job.get("restitution", 1))) / 2 * n / (m + n))
                        for b, n in zip(self.members, self.masses)] for a, m in zip(self.members, self.masses)]

    def first(self):
        d = self.basis.dimension
        return np.array([sum(self.basis.of_maxwellian(part["density"], np.broadcast_to(part.get("velocity", 0), d),
                                                      np.broadcast_to(part["temperature"], d) / mass)
                             for part in member["initial"]["components"])
                         for member, mass in zip(self.members, self.masses)])

    def rates(self, moments):
        """And the thermostat's friction."""
        basis, rates = self.basis, np.zeros_like(moments)
        for a, (member, driving, own) in enumerate(zip(self.members, self.drivings, moments)):
            if member.get("fixed"):
                continue
            rates[a] = sum(table @ other @ own - other[0] * own for table, other in zip(self.tables[a], moments))
            rates[a] -= (driving["friction"] * basis.stretch + driving["shear_rate"] * basis.shear) @ own
            for slope, pull in zip(basis.slopes, np.broadcast_to(driving["acceleration"], basis.dimension)):
                rates[a] += slope @ (driving["diffusion"] * slope @ own + pull * own)
        if not self.held.any():
            return rates, 0
        axes, group, change = range(basis.dimension), self.held @ moments, self.held @ rates
        mean = [group[basis.place(i)] / group[0] for i in axes]
        friction = (sum(change[basis.place(i, i)] - 2 * mean[i] * change[basis.place(i)] for i in axes)
                    / sum(group[basis.place(i, i)] - mean[i] * group[basis.place(i)] for i in axes) / 2)
        about_mean = basis.stretch - sum(u * slope for u, slope in zip(mean, basis.slopes))
        return rates - friction * (self.held > 0)[:, None] * (moments @ about_mean.T), friction

    def record(self, moments, mass):
        basis, axes = self.basis, range(self.basis.dimension)
        velocity = np.array([moments[basis.place(i)] for i in axes]) / moments[0]
        central = basis.about(moments, velocity)
        stress = np.array([[central[basis.place(i, j)] for j in axes] for i in axes])
        fourth = sum(central[basis.place(i, i, j, j)] for i in axes for j in axes)
        return {"density": moments[0], "velocity": velocity, "pressure_tensor": mass * stress,
                "temperature": mass * stress.trace() / moments[0] / len(axes),
                "heat_flux": np.array([sum(central[basis.place(i, j, j)] for j in axes) for i in axes]) * mass / 2,
                "excess_kurtosis": len(axes) / (len(axes) + 2) * fourth * moments[0] / stress.trace() ** 2 - 1}

    def records(self, moments_at):
        """For each of these times, a record for each species."""
        first = self.first()
        stiff = max(abs(driving["friction"]) for driving in self.drivings) * moments_at[-1] > 300
        states = solve_ivp(lambda _, y: self.rates(y.reshape(first.shape))[0].ravel(), (0, moments_at[-1]),
                           first.ravel(), "LSODA" if stiff else "DOP853", moments_at, rtol=1e-12,
                           atol=1e-14 if stiff else 1e-18).y.T.reshape(-1, *first.shape)
        return [[{**self.record(own, mass), "thermostat_friction": self.rates(state)[1] * (held > 0)}
                 for own, mass, held in zip(state, self.masses, self.held)] for state in states]


def errors(job, result):
    """The largest of each kind, in each species' thermal units at each time. A kurtosis that is left out has none."""
    laws, found = Laws(job), {"moments": 0, "excess_kurtosis": 0, "thermostat_friction": 0}
    for record, exact in zip(result["moments"], laws.records([record["time"] for record in result["moments"]])):
        for own, right, mass in zip(record.get("species", [record]), exact, laws.masses):
            pressure, speed = right["density"] * right["temperature"], np.sqrt(right["temperature"] / mass)
            for key, unit in (("velocity", speed), ("pressure_tensor", pressure), ("heat_flux", pressure * speed)):
                found["moments"] = max(found["moments"], np.abs(own[key] - right[key]).max() / unit)
            for key in ("excess_kurtosis", "thermostat_friction"):
                if own.get(key) is not None:
                    found[key] = max(found[key], abs(own[key] - right[key]))
    return found

"""Chapman and Cowling's Sonine expansion for rigid spheres, by brute force.

It shares nothing with the solver but the equation: each bracket is the textbook integral over both velocities and the
direction after the collision, taken by product Gauss rules, which are exact for these polynomials."""

from itertools import combinations_with_replacement

import numpy as np
from scipy.linalg import null_space
from scipy.special import eval_genlaguerre, roots_genlaguerre, roots_hermitenorm, roots_jacobi


def collisions(first_mass, second_mass, alpha, order):
    """Velocities before and after, and weights, for B = g alpha cos(theta/2)^(2 alpha - 2) / (4 pi) at T = 1.

    The integrands are scalars, so the relative velocity may start along z and end in the plane of x and z,
    which is then a mirror."""
    total, count = first_mass + second_mass, 2 * order + 1
    reduced = first_mass * second_mass / total
    centre, centre_weights = roots_hermitenorm(count)
    energies, energy_weights = roots_genlaguerre(order + 1, 1)
    cosines, cosine_weights = roots_jacobi(order + 1, 0, alpha - 1)
    whole = centre / np.sqrt(total), centre_weights / centre_weights.sum()
    mirrored = whole[0][order:], whole[1][order:] * np.where(np.arange(order + 1), 2, 1)
    rules = [
        whole, mirrored, whole,
        (np.sqrt(2 * energies / reduced), energy_weights * np.sqrt(8 / (np.pi * reduced))),
        (cosines, cosine_weights / cosine_weights.sum())]
    x, y, z, g, cosine = (axis.ravel() for axis in np.meshgrid(*(rule[0] for rule in rules), indexing="ij"))
    weights = np.prod(np.meshgrid(*(rule[1] for rule in rules), indexing="ij"), axis=0).ravel()
    relatives = np.array([0 * g, 0 * g, g]), g * np.array([np.sqrt(1 - cosine ** 2), 0 * g, cosine])
    velocities = [[np.array([x, y, z]) + share / total * relative for relative in relatives]
                  for share in (second_mass, -first_mass)]
    return velocities, weights


def functions(velocity, mass, rank, order):
    """[polynomial][component][point]: S(C^2) C, or S(C^2) times the traceless part of C C, for C = v sqrt(m/2)."""
    c = velocity * np.sqrt(mass / 2)
    square = (c ** 2).sum(axis=0)
    shape = c if rank == 1 else (c[:, None] * c - np.eye(3)[:, :, None] * square / 3).reshape(9, -1)
    return np.array([eval_genlaguerre(n, rank + 0.5, square) * shape for n in range(order)])


def brackets(masses, fractions, alpha, rank, order):
    matrix = np.zeros((len(masses), order, len(masses), order))
    for pair in combinations_with_replacement(range(len(masses)), 2):
        velocities, weights = collisions(masses[pair[0]], masses[pair[1]], alpha, order)
        changes = [((functions(after, masses[a], rank, order) - functions(before, masses[a], rank, order))
                    * np.sqrt(weights)).reshape(order, -1) for a, (before, after) in zip(pair, velocities)]
        factor = fractions[pair[0]] * fractions[pair[1]] / (4 if pair[0] == pair[1] else 2)
        for a, left in zip(pair, changes):
            for b, right in zip(pair, changes):
                matrix[a, :, b, :] += factor * left @ right.T
    return matrix


def approximation(masses, fractions, matrices, order):
    """With `order` polynomials for each species."""
    vector, tensor = (matrix[:, :order, :, :order].reshape(len(masses) * order, -1) for matrix in matrices)

    def on(polynomial, values):
        return np.outer(values, np.eye(order)[polynomial]).ravel()

    stress = on(0, fractions)
    viscosity = 2.5 * stress @ np.linalg.solve(tensor, stress)
    # The gas as a whole is at rest, which makes the matrix regular.
    allowed = null_space([on(0, fractions * np.sqrt(masses))])
    matrix = allowed.T @ vector @ allowed
    inverse = allowed @ np.linalg.solve(matrix, allowed.T) / 3
    heat = on(1, -15 / 4 * fractions * np.sqrt(2 / masses))
    unit = np.eye(len(masses))
    drifts = np.array([on(0, 3 / 2 * np.sqrt(2 / masses) * (unit[0] - other)) for other in unit[1:]])
    mobility, soret = drifts @ inverse @ drifts.T, drifts @ inverse @ heat
    return {"viscosity": viscosity,
            "conductivity": heat @ inverse @ heat - soret @ np.linalg.solve(mobility, soret),
            "diffusion": fractions[0] * fractions[1] * mobility[0, 0],
            "thermal_diffusion_factor": soret[0] / (fractions[0] * fractions[1] * mobility[0, 0])}


def coefficients(masses, fractions, order, alpha=1):
    """At unit density and temperature: Aitken's extrapolation of the last three approximations up to `order`."""
    masses, fractions = np.array(masses, float), np.array(fractions, float)
    matrices = [brackets(masses, fractions, alpha, rank, order) for rank in (1, 2)]
    first, second, third = (approximation(masses, fractions, matrices, order - fewer) for fewer in (2, 1, 0))

    def limit(a, b, c):
        return c if abs(c - b) < 1e-12 else c - (c - b) ** 2 / (c - 2 * b + a)
    return {name: limit(first[name], second[name], third[name]) for name in third}

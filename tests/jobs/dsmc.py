"""A particle simulation of hard spheres, B = g over the measure of the unit sphere, at density 1."""

import numpy as np

# A particle collides in at most this share of the steps, which keeps the error of the time step below the noise.
MOST_COLLIDING = 0.02


def moments(velocities):
    """The stress and the heat flux in one vector, and the standard error of each entry."""
    c = velocities - velocities.mean(axis=0)
    rows, columns = np.triu_indices(c.shape[1])
    terms = np.hstack([c[:, rows] * c[:, columns], c * (c ** 2).sum(axis=1, keepdims=True) / 2])
    return terms.mean(axis=0), terms.std(axis=0) / np.sqrt(len(c))


def relax(velocities, duration, random):
    """Bird's scheme: pairs are drawn at the rate of the fastest, and collide in proportion to their speed."""
    v = velocities.copy()
    fastest = 12 * np.sqrt(v.var(axis=0).mean())
    steps = int(np.ceil(fastest * duration / MOST_COLLIDING))
    pairs = round(len(v) * fastest * duration / steps / 2)
    for _ in range(steps):
        first, second = random.choice(len(v), (2, pairs), replace=False)
        speed = np.linalg.norm(v[first] - v[second], axis=1)
        collides = random.random(pairs) * fastest < speed
        first, second, speed = first[collides], second[collides], speed[collides]
        direction = random.normal(size=(len(first), v.shape[1]))
        half = direction * (speed / np.linalg.norm(direction, axis=1) / 2)[:, None]
        centre = (v[first] + v[second]) / 2
        v[first], v[second] = centre + half, centre - half
    return v

"""Inelastic and driven jobs, and a particle simulation of them."""

import numpy as np

from mixtures import draw, maxwellian, scatter, species


def lopsided(dimension, oblique=False):
    """Two beams of different temperatures, about a mean that is not zero."""
    aside = [0.3, -0.2] if oblique else [0, 0]
    return {"type": "maxwellians", "components": [
        {"density": 0.7, "velocity": [0.8, *aside][:dimension], "temperature": 0.7},
        {"density": 0.3, "velocity": [-1, 0, 0][:dimension],
         "temperature": [1.2, 0.8, 1][:dimension] if oblique else 1.2}]}


def driven(dimension, end, initial=None, exponent=0, restitution=1, accuracy=None, outputs=6, **driving):
    """One gas. `initial` may be a list of species instead."""
    data = {"species": initial} if isinstance(initial, list) else {"initial": initial or maxwellian(1, 1)}
    return {"dimension": dimension, **data, "kernel": {"exponent": exponent}, "restitution": restitution,
            "driving": driving, "time": {"end": end, "outputs": outputs}, "solver": {"accuracy": accuracy}}


def random_job(seed):
    """Maxwell molecules with any mix of species, restitution and driving. In 3D, what has no axis is left to one gas
    under shear, since the rest would take minutes."""
    random = np.random.default_rng(seed)

    def chance(share):
        return bool(random.random() < share)

    def between(low, high):
        return float(f"{np.exp(random.uniform(np.log(low), np.log(high))):.2g}")

    dimension, count = 2 + chance(0.4), 1 + chance(0.45)
    fixed, sheared = count > 1 and chance(0.35), chance(0.3) and (dimension == 2 or count == 1)

    def vector(size):
        return [round(size * random.normal(), 2) * (axis == 0 or dimension == 2) for axis in range(dimension)]

    def data():
        parts = [(1, between(0.6, 1.6), vector(0.4 * chance(0.6)))]
        parts += [(0.4, between(0.7, 1.5), vector(1))] * chance(0.4)
        return {"type": "maxwellians", "components": [maxwellian(*part)["components"][0] for part in parts]}

    driving = {"diffusion": between(0.02, 3) * chance(0.45), "friction": between(0.02, 3) * chance(0.35),
               "acceleration": vector(0.2 * chance(0.4)), "shear_rate": between(0.03, 0.6) * sheared,
               "thermostat": chance(0.3) and not fixed}
    end = between(2, 40)
    if not driving["diffusion"] and not driving["thermostat"]:  # else rounding spoils the exact central moments
        driving["friction"] = min(driving["friction"], round(3 / end, 2))
    members = [species("a", 1, data()), species("b", between(0.3, 8), data(), fixed=fixed)]
    restitution = round(random.uniform(0.4, 1), 2) if chance(0.65) else 1
    return driven(dimension, end, members if count > 1 else data(), 0, restitution,
                  [1e-3, None, None, 1e-5][random.integers(3 + (dimension == 2))], 8, **driving)


def simulate(job, times, count, seed):
    """Bird's method for inelastic hard spheres in 3D, with the driving between batches of collisions. Gives each
    species' velocities at each time."""
    random, driving = np.random.default_rng(seed), job["driving"]
    members = job.get("species") or [species("", 1, job["initial"])]
    groups = draw({"species": members}, count, random)
    sizes, v = [len(group) for group in groups], np.concatenate(groups)
    m = np.repeat([float(member["mass"]) for member in members], sizes)[:, None]
    density, now, states = len(v) / count, 0, []

    def drive(duration):
        v[:, 0] -= driving.get("shear_rate", 0) * duration * v[:, 1]
        if driving.get("diffusion"):
            v[:] += np.sqrt(2 * driving["diffusion"] * duration) * random.normal(size=v.shape)

    for time in times:
        while now < time:
            bound = 2 * np.sqrt(((v - v.mean(0)) ** 2).sum(1).max())
            step = min(time - now, 0.05 / (density * bound))
            drive(step / 2)
            one, other = random.choice(len(v), (2, random.poisson(len(v) * density * bound * step / 2)), replace=False)
            hits = random.random(len(one)) * bound < np.linalg.norm(v[one] - v[other], axis=1)
            one, other = one[hits], other[hits]
            relative = v[one] - v[other]
            change = (1 + job["restitution"]) / 2 * (scatter(random, relative, 1) - relative) / (m[one] + m[other])
            v[one] += m[other] * change
            v[other] -= m[one] * change
            drive(step / 2)
            now += step
        states.append(np.split(v.copy(), np.cumsum(sizes)[:-1]))
    return states

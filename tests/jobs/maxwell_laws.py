"""The velocity and the covariance of each species of Maxwell molecules, which follow closed laws whatever the data."""

import numpy as np
from scipy.integrate import solve_ivp


def found_moments(result):
    """By time and species: the densities, and the velocity above the covariance."""
    records = [record.get("species") or [record] for record in result["moments"]]
    return (np.array([own["density"] for own in records[0]]),
            np.array([[np.vstack([own["velocity"], np.divide(own["pressure_tensor"],
                                                             own.get("mass_density") or own["density"])])
                       for own in record] for record in records]))


def driven(driving, velocity, covariance):
    d = len(velocity)
    flow = -driving.get("friction", 0) * np.eye(d)
    flow[0, 1] -= driving.get("shear_rate", 0)
    return np.vstack([flow @ velocity + driving.get("acceleration", 0),
                      flow @ covariance + covariance @ flow.T + 2 * driving.get("diffusion", 0) * np.eye(d)])


def exact_moments(job, result):
    """From the result's first record. A collision leaves v at c + beta g sigma, with c = (1 - beta) v + beta v* and
    sigma uniform. A thermostat is for a single gas."""
    d, members = job["dimension"], job.get("species") or [{"mass": 1}]
    densities, found = found_moments(result)

    def rate(_, state):
        state, change = state.reshape(found[0].shape), np.zeros(found[0].shape)
        for a, own in enumerate(members):
            if own.get("fixed"):
                continue
            driving = {**job.get("driving", {}), **own.get("driving", {})}
            change[a] = driven(driving, state[a, 0], state[a, 1:])
            for b, other in enumerate(members):
                beta = (1 + job.get("restitution", 1)) / 2 * other["mass"] / (own["mass"] + other["mass"])
                drift = state[b, 0] - state[a, 0]
                relative = state[a, 1:] + state[b, 1:] + np.outer(drift, drift)
                change[a, 0] += densities[b] * beta * drift
                change[a, 1:] += densities[b] * beta * (beta * (relative + np.trace(relative) * np.eye(d) / d)
                                                        - 2 * state[a, 1:])
            if driving.get("thermostat"):
                change[a, 1:] -= np.trace(change[a, 1:]) / np.trace(state[a, 1:]) * state[a, 1:]
        return change.ravel()
    times = [record["time"] for record in result["moments"]]
    states = solve_ivp(rate, (0, times[-1]), found[0].ravel(), "DOP853", times, rtol=1e-11, atol=1e-14).y.T
    states = states.reshape(found.shape)
    return states[:, :, 0], states[:, :, 1:]


def errors(job, result):
    """Of each species after the first record, in its thermal units."""
    (velocities, covariances), found = exact_moments(job, result), found_moments(result)[1]
    variances = np.trace(covariances, axis1=2, axis2=3)[1:] / job["dimension"]
    variances[variances < 1e-12] = 1  # of a cold target
    moving = np.abs(found[1:, :, 0] - velocities[1:]).max(-1) / np.sqrt(variances)
    return np.maximum(moving, np.abs(found[1:, :, 1:] - covariances[1:]).max((2, 3)) / variances).max(0)


def assert_follows_the_exact_laws(job, result, bound):
    for error, own in zip(errors(job, result), result.get("species") or [result]):
        assert error <= own["moment_error_estimate"] < bound

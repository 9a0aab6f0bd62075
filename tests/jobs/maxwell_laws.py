"""The velocity and the covariance of each species of Maxwell molecules, which follow closed laws whatever the data."""

import numpy as np

from moment_laws import Laws


def found_moments(result):
    """By time and species: the densities, and the velocity above the covariance."""
    records = [record.get("species") or [record] for record in result["moments"]]
    return (np.array([own["density"] for own in records[0]]),
            np.array([[np.vstack([own["velocity"], np.divide(own["pressure_tensor"],
                                                             own.get("mass_density") or own["density"])])
                       for own in record] for record in records]))


class LawsFromResult(Laws):
    """Moments up to the second do not depend on the higher ones, so those start as zeros."""

    def __init__(self, job, result):
        super().__init__(job)
        self.result = result

    def first(self):
        densities, found = found_moments(self.result)
        moments = np.zeros((len(densities), len(self.basis.powers)))
        moments[:, 0] = 1
        for own, (velocity, *covariance) in zip(moments, found[0]):
            for i, j in np.ndindex(len(velocity), len(velocity)):
                own[self.basis.place(i)] = velocity[i]
                own[self.basis.place(i, j)] = covariance[i][j] + velocity[i] * velocity[j]
        return densities[:, None] * moments


def exact_moments(job, result):
    """By time and species, from the result's first record."""
    laws = LawsFromResult(job, result)
    with np.errstate(divide="ignore", invalid="ignore"):  # a cold beam has no kurtosis
        records = laws.records([record["time"] for record in result["moments"]])
    return (np.array([[own["velocity"] for own in record] for record in records]),
            np.array([[own["pressure_tensor"] / (own["density"] * mass) for own, mass in zip(record, laws.masses)]
                      for record in records]))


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

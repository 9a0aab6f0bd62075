#!/usr/bin/python3
"""A steady shock in a gas of hard discs: vx df/dx = Q(f, f), with libboltz for Q.

The gas enters from the left with density and temperature 1. Lengths are in its mean free paths.
"""

import argparse
import os
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import boltz

Array = NDArray[np.float64]
MACH, GAMMA = 3, 2  # with two velocity dimensions
STRENGTH = 1 / (2 * np.pi * np.sqrt(2))  # B = STRENGTH * g makes the mean free path 1/density
DAMPED = 12  # from this x on


def end_states() -> Array:
    """Density, velocity and temperature on either side, by Rankine and Hugoniot."""
    density = (GAMMA + 1) * MACH**2 / ((GAMMA - 1) * MACH**2 + 2)
    pressure = (2 * GAMMA * MACH**2 - GAMMA + 1) / (GAMMA + 1)
    speed = MACH * np.sqrt(GAMMA)
    return np.array([[1, speed, 1], [density, speed / density, pressure / density]])


@dataclass
class Shock:
    x: Array
    vx: Array
    vy: Array
    f: Array  # [x, vx, vy]

    def sum(self, weight: Array | float) -> Array:
        return np.asarray((self.f * weight).sum((1, 2)) * (self.vx[1] - self.vx[0]) * (self.vy[1] - self.vy[0]))

    def maxwellians(self) -> list[Array]:
        return [n / (2 * np.pi * t) * np.exp(-np.add.outer((self.vx - u)**2, self.vy**2) / (2 * t))
                for n, u, t in end_states()]

    def states(self) -> Array:
        """Density, velocity and temperature along x."""
        vx, density = self.vx[:, None], self.sum(1)
        velocity = self.sum(vx) / density
        return np.array([density, velocity, (self.sum(vx**2 + self.vy**2) / density - velocity**2) / 2])

    def end_error(self) -> float:
        """How far the first cell, and the last that is not damped, are from the end states."""
        return float(np.abs(self.states().T[self.x < DAMPED][[0, -1]] / end_states() - 1).max())

    def flux_errors(self) -> Array:
        """How far the fluxes of mass, momentum and energy are from those of the gas that enters."""
        vx, speed = self.vx[:, None], end_states()[0, 1]
        fluxes = np.array([self.sum(vx), self.sum(vx**2), self.sum(vx * (vx**2 + self.vy**2))])
        return np.asarray(fluxes / np.array([[speed], [speed**2 + 1], [speed * (speed**2 + 4)]]) - 1)


def first_guess(cells: int) -> Shock:
    """Mott-Smith's blend of the two Maxwellians. Fast particles carry the shock far upstream."""
    x = 2.5 * np.sinh(np.linspace(-2.6, 2.6, cells))
    shock = Shock(x, 0.5 * np.arange(-19.5, 27), 0.5 * np.arange(-23, 24), np.empty(0))
    cold, hot = shock.maxwellians()
    shock.f = cold + (hot - cold) / (1 + np.exp(-1.5 * x[:, None, None]))
    return shock


def sweep(shock: Shock, q: Array, frequency: Array) -> None:
    """Follows each velocity from the side where it enters, by upwind differences of second order and implicit loss."""
    # Far downstream f is drawn gently to its end state. A sharp inflow would make it jump at vx = 0, which is refused.
    damping = np.maximum(shock.x - DAMPED, 0)[:, None, None]**2
    gain, frequency = q + frequency * shock.f + damping * shock.maxwellians()[1], frequency + damping
    spacing = np.gradient(shock.x, edge_order=2)
    for moving, way in ((shock.vx > 0, 1), (shock.vx < 0, -1)):
        first, *others = range(len(shock.x))[::way]
        earlier = last = shock.f[first, moving]
        for i in others:
            flight = np.abs(shock.vx[moving, None]) / spacing[i]
            new = (gain[i, moving] + flight * (2 * last - earlier / 2)) / (1.5 * flight + frequency[i, moving])
            shock.f[i, moving], earlier, last = new, last, new


def solve(cells: int = 60, accuracy: float = 1e-4, tolerance: float = 5e-6, most_sweeps: int = 500) -> Shock:
    shock = first_guess(cells)
    collide = boltz.Operator([shock.vx, shock.vy], shock.f[np.abs(shock.x + 0.5).argmin()], 1, accuracy,
                             strength=STRENGTH, conserve=True, threads=len(os.sched_getaffinity(0)))
    for _ in range(most_sweeps):
        density = shock.sum(1)
        sweep(shock, *collide.with_frequency(shock.f))
        if np.abs(shock.sum(1) / density - 1).max() < tolerance:
            return shock
    raise RuntimeError(f"the shock is not steady after {most_sweeps} sweeps")


def plot(shock: Shock, path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(12, 3.6), layout="constrained")
    profiles, slices, fluxes = figure.subplots(1, 3)
    before, after = end_states()
    profiles.plot(shock.x, (shock.states().T - before) / (after - before), label=["density", "velocity", "temperature"])
    profiles.set(title=f"A Mach {MACH} shock", xlabel="x, in mean free paths", ylabel="share of the jump", xlim=(-8, 8))
    for i in np.searchsorted(shock.x, [-6, -1, 0, 1, 6]):
        slices.plot(shock.vx, shock.f[i].sum(1) * (shock.vy[1] - shock.vy[0]), label=f"x = {shock.x[i]:.1f}")
    slices.set(title="f, summed over vy", xlabel="vx", xlim=(-5, 9))
    fluxes.plot(shock.x, shock.flux_errors().T, label=["mass", "momentum", "energy"])
    fluxes.set(title="Relative error of the fluxes", xlabel="x")
    for panel in (profiles, slices, fluxes):
        panel.legend()
    figure.savefig(path, dpi=100, metadata={"Software": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plot", nargs="?", default="shock.png")
    parser.add_argument("--coarse", action="store_true")
    options = parser.parse_args()
    shock = solve(32, 1e-3, 2e-5) if options.coarse else solve()
    print(f"End states: within {shock.end_error():.1e} of Rankine-Hugoniot")
    print(f"Fluxes: constant to {np.abs(shock.flux_errors()).max():.1e}")
    plot(shock, options.plot)


if __name__ == "__main__":
    main()

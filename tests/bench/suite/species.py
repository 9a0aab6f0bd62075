"""Mixtures: their errors against exact laws and particles, and their cost as ratios of processor times."""

from typing import Any

import mixtures
import numpy as np
from physics import distance, example, field
from support.release import COMMIT

from suite.against_release import WHOLE_JOBS, solvers
from suite.jobs import Json
from suite.real_gases import least_seconds
from suite.report import Session, duration, panels, short, table
from suite.solving import evaluation_seconds, fastest

ACCURACIES = {2: [1e-3, 1e-4, 1e-6, 1e-8], 3: [1e-3, 1e-4, 1e-6]}
RATIOS = [2, 5, 10, 30, 100, 300, 1000, 10000]
MOST_COST_RATIO, MOST_XENON_RATIO, MOST_DEVIATION = 3, 5, 4


def two_species(mass: float, drift: list[float], density: float = 0.5) -> list[Json]:
    return [mixtures.species("light", 1, mixtures.maxwellian(1, 2, drift)),
            mixtures.species("heavy", mass, mixtures.maxwellian(density, 1, [0] * len(drift)))]


def laws(session: Session) -> None:
    """The exchange laws, also for a trace, and the solution of Krook and Wu, at each accuracy."""
    def exchange(dimension: int, accuracy: float, density: float) -> float:
        job = mixtures.mixture(dimension, two_species(4, [0.6, 0.8, 0][:dimension], density), 8, 9, accuracy)
        return float(mixtures.exchange_error(job, session.daemon.run(job)))

    def krook_wu(dimension: int, accuracy: float) -> float:
        exact, axes = mixtures.KrookWu(dimension), [np.linspace(-4, 4, 33)] * dimension
        result = session.daemon.run(exact.job(accuracy))
        return max(float(distance(field(session.daemon, result["id"], species=name, time=record["time"], min=-4, max=4,
                                        points=33), exact.f(index, record["time"], *axes)))
                   for index, name in enumerate("ab") for record in result["moments"])

    def row(dimension: int, accuracy: float) -> list[Any]:
        errors = [*(exchange(dimension, accuracy, density) for density in (0.5, 1e-6)), krook_wu(dimension, accuracy)]
        return [dimension, short(accuracy, 1), *(short(error, 2) for error in errors),
                session.verdict(max(errors) <= accuracy)]
    table("Errors against exact laws", ["Dimension", "Accuracy", "Exchange", "With a trace", "Krook and Wu", ""],
          (row(dimension, accuracy) for dimension, listed in ACCURACIES.items()
           for accuracy in listed[:1 if session.quick else None]))


def particles(session: Session) -> None:
    """Sixty-four moments of hard and soft spheres beside a particle simulation, in units of its noise."""
    def row(name: str, kernel: Json) -> list[str]:
        job = mixtures.mixture(3, two_species(4, [1.2, 0, 0]), 2, 9, kernel=kernel)
        found = mixtures.deviations(job, session.daemon.run(job), 20000 if session.quick else 200000)
        largest = float(np.abs(found).max())
        return [name, f"{np.sqrt(np.mean(found ** 2)):.2f}", f"{largest:.2f}",
                session.verdict(largest < MOST_DEVIATION)]
    table("Deviations from a particle simulation", ["Kernel", "Root mean square", "Largest", ""],
          [row("Hard spheres", {"exponent": 1}), row("VSS", {"type": "vss", "exponent": 0.5, "alpha": 1.6})])


def ratio(session: Session) -> None:
    """One evaluation of every species' Q in 3D at the default accuracy, by the mass ratio."""
    cases = {"Maxwell molecules, drifting": (0, 0.7), "Hard spheres, at rest": (1, 0),
             "Hard spheres, drifting": (1, 0.7)}
    ratios = [2, 1000] if session.quick else RATIOS
    figure, (panel,) = panels(["One evaluation of a mixture's Q"], "mass ratio", "time over that at ratio 2")
    rows = []
    for name, (exponent, drift) in cases.items():
        results = [fastest({"task": "collide", "dimension": 3, "kernel": {"exponent": exponent},
                            "species": two_species(mass, [drift, 0, 0])})
                   for mass in ratios]
        times = np.array([evaluation_seconds(result) for result in results])
        panel.plot(ratios, times / times[0], marker="o", label=name)
        far, error = times[ratios.index(1000)], results[ratios.index(1000)]["error_estimate"]
        rows.append([name, duration(times[0]), duration(far), f"{far / times[0]:.2f}", short(error, 2),
                     session.verdict(far <= MOST_COST_RATIO * times[0] and error <= 1e-4)])
    panel.set(xscale="log", yscale="linear", ylim=(0, 1.3 * panel.get_ylim()[1]))
    panel.legend(loc="upper right", fontsize="x-small")
    table("One evaluation", ["Case", "At ratio 2", "At 1000", "Ratio", "Error estimate at 1000", ""], rows)
    session.save(figure, "mixture-cost.png")


def gases(session: Session) -> None:
    """The helium-argon example, and helium-xenon to equilibrium, beside the release's oblique beams in 3D."""
    argon = example("helium-argon")
    helium, heavy = argon["species"]
    xenon = {**argon, "species": [helium, {**heavy, "name": "Xe", "gas": {"name": "xenon"}}], "time": {"end": 5e-3}}
    released, today = solvers(session)
    runs = [(released, WHOLE_JOBS["3D oblique beams"]), (today, argon), (today, xenon)]
    baseline, *times = least_seconds(session, runs)
    table(f"Whole runs, beside {duration(baseline)} for the beams at {COMMIT}", ["Case", "Time", "Ratio", ""],
          ([name, duration(seconds), f"{seconds / baseline:.2f}", session.verdict(seconds <= most * baseline)]
           for name, seconds, most in zip(["Helium and argon", "Helium and xenon"], times, [1, MOST_XENON_RATIO])))

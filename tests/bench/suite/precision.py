"""Work against precision on two beams of hard spheres, where no algorithm is flattered by symmetry."""

import functools
import json
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from suite import jobs
from suite.jobs import Json
from suite.report import COLOURS, Session, duration, panels, short, table
from suite.solving import descend, evaluation_seconds, fastest, solve_field, total_seconds

MODES = {2: [12, 16, 20, 24, 32, 40, 48, 56, 64, 80], 3: [8, 10, 12, 16, 20, 24, 32, 40]}
MOST_MODES = {2: {"polar": 80, "fourier": 80, "nufft": 56, "direct": 32},
              3: {"polar": 40, "fourier": 40, "nufft": 20, "direct": 10}}
REFERENCE = {2: {"modes": 112, "scale": 6.5}, 3: {"modes": 56, "scale": 5.0}}
QUICK_REFERENCE = {"modes": 24, "scale": 4.4}
LEBEDEV = [6, 14, 26, 38, 50, 86, 110, 146, 170, 194, 230, 302]
FIRST_SIZE = {"scale": 3.0, "half_width": 7.5}


@dataclass
class Trial:
    solver: Json
    error: float
    seconds: float = 0


class Search:
    """Tries settings, and measures each field against a much finer one from polar."""

    def __init__(self, session: Session, dimension: int) -> None:
        self.daemon, self.dimension = session.daemon, dimension
        self.grid = {"min": -9, "max": 9, "points": 97 if dimension == 2 else 43}
        settings = QUICK_REFERENCE if session.quick else REFERENCE[dimension]
        _, self.reference = self.solve({"algorithm": "polar", **settings})
        self.last: Json = {}  # the result of the last trial

    def solve(self, solver: Json) -> tuple[Json, np.ndarray]:
        return solve_field(self.daemon, jobs.beams(self.dimension, 1, **solver), **self.grid)

    def error(self, solver: Json, **changes: Any) -> float:
        self.last, field = self.solve({**solver, **changes})
        return float(np.abs(field - self.reference).max() / np.abs(self.reference).max())

    def measure(self, solver: Json) -> Trial:
        trial = Trial(solver, self.error(solver), evaluation_seconds(self.last))
        if total_seconds(self.last) < 1:
            again = fastest(jobs.beams(self.dimension, 1, **solver), budget=0.2)
            trial.seconds = min(trial.seconds, evaluation_seconds(again))
        return trial

    def coarser(self, solver: Json, least: float) -> list[Json]:
        """Ever cheaper quadratures. Polar derives all of its own from the accuracy."""
        if solver["algorithm"] == "polar":
            return [{"accuracy": min(max(slack * least, 1e-13), 0.1)} for slack in (1, 3, 10, 30)]
        tolerance = {"nufft_tolerance": min(least, 1e-2)} if solver["algorithm"] == "nufft" else {}
        most = self.last["solver"]["directions"]
        rules = LEBEDEV if self.dimension == 3 else range(4, most + 1, 4)
        return [{"directions": rule, **tolerance} for rule in reversed(rules) if rule <= most]

    def tune(self, algorithm: str, modes: int, size: float) -> list[Trial]:
        """At the best scale or box, the cheapest quadratures that cost little accuracy, and that cost some."""
        key, solver = jobs.size_key(algorithm), {"algorithm": algorithm, "modes": modes}
        least, solver[key] = descend(lambda value: self.error(solver, **{key: value}), size, 1.07)
        close = loose = Trial(solver, least)
        for changes in self.coarser(solver, least):
            trial = Trial({**solver, **changes}, self.error(solver, **changes))
            if trial.error > 3 * least:
                break
            close, loose = trial if trial.error < 1.25 * least else close, trial
        return [close] if close is loose else [close, loose]


@functools.cache
def search_for(session: Session, dimension: int) -> Search:
    return Search(session, dimension)


def front(trials: list[Trial]) -> list[Trial]:
    """The trials that nothing quicker matches, quickest first."""
    kept: list[Trial] = []
    for trial in sorted(trials, key=lambda trial: trial.seconds):
        if not kept or trial.error < 0.8 * kept[-1].error:
            kept.append(trial)
    return kept


def best_settings(session: Session, dimension: int, algorithm: str) -> list[Trial]:
    """The search is slow and does not depend on the machine, so each size's outcome is kept in the output folder."""
    key, kept = jobs.size_key(algorithm), list[Trial]()
    for modes in MODES[dimension][:1 if session.quick else None]:
        if modes > MOST_MODES[dimension][algorithm]:
            break
        path = session.folder / f"settings{'-quick' * session.quick}" / f"{algorithm}-{dimension}d-{modes}.json"
        if not path.exists():
            size = round(1.07 * kept[-1].solver[key], 3) if kept else FIRST_SIZE[key]
            trials = search_for(session, dimension).tune(algorithm, modes, size)
            path.parent.mkdir(exist_ok=True)
            path.write_text(json.dumps([asdict(trial) for trial in trials]))
        kept += [Trial(**trial) for trial in json.loads(path.read_text())]
    return kept


def time_for(trials: list[Trial], error: float) -> str:
    """The quickest trial that reaches this error."""
    reached = [trial for trial in trials if trial.error <= error]
    return f"{duration(reached[0].seconds)} (N = {reached[0].solver['modes']})" if reached else "-"


def search_only(session: Session) -> None:
    """Each algorithm's best settings on hard-sphere beams; kept in the output folder for `precision`."""
    for dimension, algorithms in MOST_MODES.items():
        for algorithm in algorithms:
            best_settings(session, dimension, algorithm)


def precision(session: Session) -> None:
    """Time against error on hard-sphere beams, each algorithm at its best settings."""
    figure, axes = panels(["2D hard discs", "3D hard spheres"], "seconds for one evaluation of Q",
                          "largest error over the peak of Q")
    for plot, (dimension, algorithms) in zip(axes, MOST_MODES.items()):
        fronts = {}
        for algorithm in algorithms:
            trials = [search_for(session, dimension).measure(trial.solver)
                      for trial in best_settings(session, dimension, algorithm)]
            fronts[algorithm] = best = front(trials)
            plot.loglog([trial.seconds for trial in best], [trial.error for trial in best], "o-", markersize=4,
                        color=COLOURS[algorithm], label=algorithm)
        plot.legend()
        errors = [1e-2, 1e-4, 1e-6, 1e-8, 1e-10] if dimension == 2 else [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6]
        table(f"Time to an error, {dimension}D", ["Error", *(f"`{name}`" for name in fronts)],
              ([short(error, 1), *(time_for(best, error) for best in fronts.values())] for error in errors))
    session.save(figure, "work-precision.png")

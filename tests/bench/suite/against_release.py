"""Processor time beside the released version's. The two take turns on one core, so that both meet the same machine."""

import functools
import json
import math
import os
import resource
import subprocess
from typing import Any, Sequence

from support.programs import program
from support.release import COMMIT, FOLDER, PROGRAMS, build_release

from suite import jobs
from suite.jobs import Json
from suite.report import Session, duration, table

MOST_RATIO = 1.05
# Disturbances only ever add time, so the least of several runs is kept. A case that seems slow gets more of them.
FEWEST_ROUNDS, MOST_ROUNDS = 3, 9
RK4_EVALUATIONS = 4


def mixture(*components: tuple[float, list[float], float | list[float]], **keys: Any) -> Json:
    """A job for Maxwellians, each a density, a velocity and a temperature. By default they are hard spheres."""
    parts = [dict(zip(("density", "velocity", "temperature"), component)) for component in components]
    return {"dimension": len(components[0][1]), "initial": {"type": "maxwellians", "components": parts},
            "kernel": {"exponent": 1}, **keys}


def lopsided(dimension: int, **keys: Any) -> Json:
    """No symmetry that an algorithm could use."""
    return mixture((0.4, [1.5, 0.3, -0.4][:dimension], [1, 0.7, 1.3][:dimension]),
                   (0.35, [-1, 1.4, 0.6][:dimension], 0.8),
                   (0.25, [-0.5, -1.6, 1.1][:dimension], [1.2, 0.9, 0.6][:dimension]), **keys)


SOFT_SPHERES = {"type": "vss", "exponent": 0.38, "alpha": 1.4}
WHOLE_JOBS = {
    "2D beams, Maxwell molecules": mixture((0.5, [-1, 2], 1), (0.5, [3, -3], 1), kernel={}, time={"end": 5}),
    "2D beams": mixture((0.5, [-1, 2], 1), (0.5, [3, -3], 1), time={"end": 5}),
    "3D lopsided": lopsided(3, time={"end": 2}),
    "3D isotropic": mixture((0.5, [0, 0, 0], 0.4), (0.5, [0, 0, 0], 1.6), time={"end": 4}),
    "3D Mach 3 shock": mixture((0.5, [3.873, 0, 0], 1), (1.5, [1.291, 0, 0], 3.667), time={"end": 1}),
    "3D oblique beams": mixture((0.5, [-1, 2, 0.5], 1), (0.5, [3, -3, -0.5], 1), time={"end": 2}),
    "3D beams, VSS": mixture((0.5, [1.5, 0, 0], 1), (0.5, [-1.5, 0, 0], 1), kernel=SOFT_SPHERES, time={"end": 5}),
}
# How many times faster than the release a case must be, where that is more than being no slower.
SPEED_UPS = {"2D beams": 3, "3D lopsided": 2, "3D isotropic": 15, "3D Mach 3 shock": 15, "3D oblique beams": 15,
             "3D beams, VSS": 15, "`nufft`, 2D, N = 32": 1.5}
EVALUATED = [
    lopsided(2, solver={"algorithm": "polar", "modes": 32}),
    lopsided(3, solver={"algorithm": "polar", "modes": 20}),
    lopsided(3, solver={"algorithm": "polar", "modes": 16}, kernel=SOFT_SPHERES),
    lopsided(2, solver={"algorithm": "nufft", "modes": 32, "directions": 32, "nufft_tolerance": 1e-6}),
    lopsided(3, solver={"algorithm": "nufft", "modes": 10, "directions": 26, "nufft_tolerance": 1e-4}),
    lopsided(2, solver={"algorithm": "direct", "modes": 16, "directions": 16}),
    lopsided(2, solver={"algorithm": "fourier", "modes": 48, "directions": 24}),
    lopsided(3, solver={"algorithm": "fourier", "modes": 20, "directions": 26}),
]


@functools.cache
def solvers(session: Session) -> tuple[str, str]:
    """The release's and today's."""
    if session.may_build:
        build_release("boltz-solve")
    if not (PROGRAMS / "boltz-solve").exists():
        raise SystemExit(f"{FOLDER} holds no build of {COMMIT}; leave out --no-build")
    return str(PROGRAMS / "boltz-solve"), program("boltz-solve")


def processor_seconds(solver: str, job: Json) -> float:
    """As the kernel counts them, so that neither version times itself."""
    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before, core = spent(), max(os.sched_getaffinity(0))
    subprocess.run(["taskset", "--cpu-list", str(core), solver, "-", "--threads", "1"], input=json.dumps(job).encode(),
                   stdout=subprocess.DEVNULL, check=True)
    return spent() - before


def compare(session: Session, name: str, terms: Sequence[tuple[float, Json]]) -> list[str]:
    """A row for the time that is a sum of terms, each a factor and a job whose time it multiplies."""
    least = [[math.inf] * len(terms) for _ in solvers(session)]
    target = SPEED_UPS.get(name, 1 / MOST_RATIO)
    for done in range(1, MOST_ROUNDS + 1):
        for index, (_, job) in enumerate(terms):
            for version in (0, 1) if done % 2 else (1, 0):
                least[version][index] = min(least[version][index], processor_seconds(solvers(session)[version], job))
        then, today = (sum(factor * time for (factor, _), time in zip(terms, times)) for times in least)
        met = 0 < target * today <= then
        if session.quick or (met and done >= FEWEST_ROUNDS):
            break
    return [name, duration(then), duration(today), f"{then / today:.2f}", f"{target:.3g}", str(done),
            session.verdict(met)]


def evaluation_row(session: Session, job: Json) -> list[str]:
    """Two runs of short fixed steps differ only by the evaluations of the longer one's further steps."""
    def stepping(steps: int) -> Json:
        return jobs.evolving(job, end=steps * 1e-5, step=1e-5, outputs=2)

    # The further steps must take long enough to stand out from the noise of the set-up.
    released, extra = solvers(session)[0], 2
    wanted = (set_up := processor_seconds(released, stepping(1))) + (0.05 if session.quick else max(1, 2 * set_up))
    while processor_seconds(released, stepping(1 + extra)) < wanted:
        extra *= 2
    factor, solver = 1 / (RK4_EVALUATIONS * extra), job["solver"]
    name = f"`{solver['algorithm']}`, {job['dimension']}D, N = {solver['modes']}"
    return compare(session, name + ", VSS" * (job["kernel"] == SOFT_SPHERES),
                   [(factor, stepping(1 + extra)), (-factor, stepping(1))])


HEADER = ["Case", COMMIT, "Today", "Faster by", "Target", "Rounds", ""]


def evaluations(session: Session) -> None:
    """One evaluation of Q by each algorithm, with its share of a time step."""
    table("One evaluation", HEADER, (evaluation_row(session, job) for job in EVALUATED[:1 if session.quick else None]))


def whole_jobs(session: Session) -> None:
    """Evolutions with no solver keys, from the start of the process to its end."""
    table("Whole jobs", HEADER, (compare(session, name, [(1, job)])
                                 for name, job in list(WHOLE_JOBS.items())[:1 if session.quick else None]))

"""How time and memory grow with the number of modes, and what a whole job spends on set-up."""

from typing import Iterator

from suite import jobs
from suite.report import Session, duration, megabytes, table
from suite.solving import evaluation_seconds, fastest, solve_alone, total_seconds

SIZES = {("nufft", 2): [16, 24, 32, 48, 64], ("polar", 2): [16, 24, 32, 48, 64, 96, 128],
         ("fourier", 2): [16, 24, 32, 48, 64, 96, 128], ("nufft", 3): [8, 12, 16],
         ("polar", 3): [16, 24, 32, 48], ("fourier", 3): [16, 24, 32, 48]}


def size_rows(session: Session, dimension: int, columns: list[int]) -> Iterator[list[str]]:
    for (algorithm, own_dimension), sizes in SIZES.items():
        if own_dimension != dimension:
            continue
        sizes = sizes[:2] if session.quick else sizes
        results = [fastest(jobs.beams(dimension, 1, algorithm=algorithm, modes=modes), budget=1) for modes in sizes]
        seconds = [evaluation_seconds(result) for result in results]
        memory = [result["megabytes"] for result in results]
        for name, values, show in (("time", seconds, duration), ("memory", memory, megabytes)):
            cells = {modes: show(value) for modes, value in zip(sizes, values)}
            yield [f"`{algorithm}` {name}", *(cells.get(modes, "") for modes in columns)]


def scaling(session: Session) -> None:
    """Time and memory against N, on hard-sphere beams with the solver's own settings."""
    for dimension in (2, 3):
        columns = sorted({modes for key, sizes in SIZES.items() if key[1] == dimension for modes in sizes})
        table(f"One evaluation against N, {dimension}D", ["", *map(str, columns)],
              size_rows(session, dimension, columns))


def setup_row(session: Session, dimension: int, exponent: int) -> list[object]:
    job = jobs.evolving(jobs.beams(dimension, exponent), end=5)
    result = min((solve_alone(job) for _ in range(3 if dimension == 2 else 1)), key=total_seconds)
    share = result["stats"]["setup_seconds"] / total_seconds(result)
    return [f"{dimension}D, exponent {exponent}", f"`{result['solver']['algorithm']}`", result["solver"]["modes"],
            result["stats"]["evaluations"], duration(total_seconds(result)), f"{share:.0%}", "20%",
            session.verdict(share < 0.2)]


def setup(session: Session) -> None:
    """The share of a default evolution that goes to anything but evaluating Q."""
    cases = [(2, 0)] if session.quick else [(2, 0), (2, 1), (3, 0)]
    table("Two beams to t = 5, with no solver keys",
          ["Job", "Algorithm", "N", "Evaluations", "Whole job", "Set-up", "Target", ""],
          (setup_row(session, *case) for case in cases))

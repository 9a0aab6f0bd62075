"""The paper's errors of Q for the BKW solution, beside ours."""

from typing import Iterator

from suite import jobs
from suite.report import COLOURS, Session, panels, short, table
from suite.solving import bkw_bound, bkw_error, descend

MODES_2D = [8, 16, 24, 32, 40, 48, 56]
PAPER_2D = {"fourier": [8.9223e-3, 1.0989e-4, 3.2104e-6, 9.4720e-8, 1.9836e-9, 6.1797e-11, 1.4315e-12],
            "logarithmic": [2.2289e-3, 2.2033e-5, 1.9843e-7, 3.0082e-9, 2.5434e-11, 1.6255e-13, 2.1482e-14],
            "algebraic": [4.1388e-3, 2.9713e-4, 1.5004e-5, 5.3946e-7, 1.6120e-8, 6.0320e-10, 2.5213e-11]}
# The paper reports each cell at its best scale, but not the scale. These project the exact Q best.
SCALES_2D = {"logarithmic": [2.3, 2.5, 3.15, 3.4, 4.2, 4.1, 4.55], "algebraic": [2.3, 3.0, 3.6, 4.1, 4.05, 4.5, 5.3]}

# Modes, the paper's Fourier error, its logarithmic error and directions, and the scale that projects Q best.
PAPER_3D = [(12, 2.36e-3, 1.61e-2, 14, 2.4), (16, 4.37e-4, 2.72e-3, 38, 2.6), (20, 3.62e-5, 3.08e-6, 86, 3.2),
            (24, 3.61e-6, 3.10e-8, 146, 3.3), (28, 1.64e-7, 1.58e-8, 170, 3.45), (32, 3.82e-8, 7.16e-10, 230, 4.2)]
MOST_NUFFT_MODES_3D = 20
FOURIER_DIRECTIONS_2D = 8


def sizes(session: Session) -> list[int]:
    return MODES_2D[:2] if session.quick else MODES_2D


def fourier_rows(session: Session, curves: dict[str, list[float]]) -> Iterator[list[object]]:
    width = 4.0
    for modes, paper in zip(sizes(session), PAPER_2D["fourier"]):
        job = jobs.bkw(2, algorithm="fourier", modes=modes, directions=FOURIER_DIRECTIONS_2D)
        for factor in (1.08, 1.02):
            error, width = descend(lambda value: bkw_error(session.daemon, jobs.with_solver(job, half_width=value)),
                                   width, factor)
        curves.setdefault("fourier", []).append(error)
        yield [modes, f"{width:.2f}", short(paper), short(error), session.verdict(error <= bkw_bound(2, paper))]


def chebyshev_rows(session: Session, mapping: str, curves: dict[str, list[float]]) -> Iterator[list[object]]:
    for modes, scale, paper in zip(sizes(session), SCALES_2D[mapping], PAPER_2D[mapping]):
        job = jobs.bkw(2, modes=modes, mapping=mapping, scale=scale)
        errors = {"nufft": bkw_error(session.daemon, jobs.with_solver(job, algorithm="nufft", directions=modes)),
                  "polar": bkw_error(session.daemon, jobs.with_solver(job, algorithm="polar"))}
        for algorithm, error in errors.items():
            curves.setdefault(algorithm, []).append(error)
        yield [modes, scale, short(paper), *map(short, errors.values()),
               session.verdict(max(errors.values()) <= bkw_bound(2, paper))]


def table_2d(session: Session) -> None:
    """The 2D table of errors, at the best scale or box."""
    figure, axes = panels(["Fourier", "Chebyshev, logarithmic", "Chebyshev, algebraic"], "N", "L2 error of Q")
    for plot, (method, paper) in zip(axes, PAPER_2D.items()):
        curves: dict[str, list[float]] = {}
        if method == "fourier":
            table("2D BKW, Fourier", ["N", "L", "Paper", "`fourier`", ""], fourier_rows(session, curves))
        else:
            table(f"2D BKW, {method} mapping", ["N", "S", "Paper", "`nufft`", "`polar`", ""],
                  chebyshev_rows(session, method, curves))
        plot.plot(MODES_2D, paper, "s--", color=COLOURS["paper"], label="paper", fillstyle="none")
        for marker, (algorithm, errors) in zip("ox", curves.items()):
            plot.plot(sizes(session), errors, f"{marker}-", color=COLOURS[algorithm], label=algorithm)
        plot.set(xticks=MODES_2D, ylim=(1e-15, 3e-2))
        plot.legend()
    session.save(figure, "paper-convergence.png")


def row_3d(session: Session, modes: int, fourier: float, paper: float, directions: int, scale: float) -> list[object]:
    def error(algorithm: str, **solver: float) -> float:
        return bkw_error(session.daemon, jobs.bkw(3, algorithm=algorithm, modes=modes, **solver))

    box, polar = error("fourier", half_width=6.62, directions=38), error("polar", scale=scale)
    pairs = [error("nufft", scale=scale, directions=directions)] if modes <= MOST_NUFFT_MODES_3D else []
    met = box <= bkw_bound(3, fourier) and max([polar, *pairs]) <= bkw_bound(3, paper)
    return [modes, short(fourier), short(box), f"{short(paper)} ({directions})", short(pairs[0]) if pairs else "",
            short(polar), scale, session.verdict(met)]


def table_3d(session: Session) -> None:
    """The 3D table of errors."""
    table("3D BKW",
          ["N", "Paper: Fourier", "`fourier`", "Paper: logarithmic (directions)", "`nufft`", "`polar`", "S", ""],
          (row_3d(session, *row) for row in PAPER_3D[:1 if session.quick else None]))


def fixed_row(session: Session, modes: int) -> list[object]:
    columns = [jobs.bkw(2, algorithm="fourier", directions=FOURIER_DIRECTIONS_2D, half_width=width)
               for width in (8.83, 13.24)]
    for mapping, scale in (("logarithmic", 4), ("algebraic", 5)):
        columns += [jobs.bkw(2, algorithm="nufft", mapping=mapping, directions=modes, **{key: value})
                    for key, value in (("half_width", 8.83), ("half_width", 13.24), ("scale", scale))]
    return [modes, *(short(bkw_error(session.daemon, jobs.with_solver(job, modes=modes), largest=True), 2)
                     for job in columns)]


def fixed(session: Session) -> None:
    """The largest error in 2D at the paper's fixed choices of L and S."""
    table("2D BKW at fixed L and S: `fourier`, then `nufft` with each mapping",
          ["N", "Fourier, L = 8.83", "L = 13.24", "Logarithmic, L = 8.83", "L = 13.24", "S = 4", "Algebraic, L = 8.83",
           "L = 13.24", "S = 5"], (fixed_row(session, modes) for modes in sizes(session)))

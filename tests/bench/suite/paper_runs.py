"""The paper's timings of its two algorithms, and its evolution of two beams."""

from typing import Iterator, Optional

from suite import jobs
from suite.jobs import Json
from suite.report import COLOURS, Session, duration, panels, short, table
from suite.solving import evaluation_seconds, fastest

# Seconds on an i7-6700: the direct algorithm's precomputation and evaluation, and the fast algorithm's evaluation.
PAPER_SECONDS: dict[int, tuple[Optional[float], Optional[float], float]] = {
    8: (1.5956, 0.0047, 0.194955), 16: (62.7991, 0.1207, 2.036821), 32: (None, None, 24.779492),
    64: (None, None, 493.7722), 128: (None, None, 13315.76)}
MOST_DIRECT_MODES = 32

METHODS = {"`fourier`": ("fourier", None), "`nufft`, logarithmic": ("nufft", "logarithmic"),
           "`polar`, logarithmic": ("polar", "logarithmic"), "`nufft`, algebraic": ("nufft", "algebraic")}
MOMENTS = list(jobs.exact_beam_moments(0))


def timing_row(modes: int) -> list[object]:
    job = jobs.bkw(2, modes=modes, scale=4, directions=modes)
    ours: list[Optional[float]] = [None, None]
    if modes <= MOST_DIRECT_MODES:
        result = fastest(jobs.with_solver(job, algorithm="direct"))
        ours = [result["stats"]["setup_seconds"], evaluation_seconds(result)]
    ours.append(evaluation_seconds(fastest(jobs.with_solver(job, algorithm="nufft", nufft_tolerance=1e-14))))
    return [modes, *(duration(time) if time else "" for pair in zip(PAPER_SECONDS[modes], ours) for time in pair)]


def timing(session: Session) -> None:
    """The direct algorithm against the fast one, in 2D."""
    table("Direct against fast", ["N", "Paper: precomputing", "`direct` set-up", "Paper: direct", "`direct`",
                                  "Paper: fast", "`nufft`"],
          map(timing_row, list(PAPER_SECONDS)[:2 if session.quick else None]))


def moment_errors(record: Json) -> dict[str, float]:
    """The algebraic mapping has no energy flux."""
    (p11, p12), (_, p22) = record["momentum_flux"]
    found = [p11, p12, p22, *(2 * flux for flux in record["energy_flux"] or [])]
    exact = jobs.exact_beam_moments(record["time"])
    return {name: abs(value - exact[name]) for name, value in zip(MOMENTS, found)}


def evolve_beams(session: Session, algorithm: str, mapping: Optional[str], modes: int) -> list[Json]:
    solver: Json = {"algorithm": algorithm, "modes": modes, "half_width": 14.35, "centre": [0, 0], "conserve": False}
    if mapping:
        solver["mapping"] = mapping
    if algorithm != "polar":
        solver["directions"] = modes
    job = jobs.evolving(jobs.beams(2, 0, **solver), end=0.2 if session.quick else 5, step=0.02, outputs=26)
    return list(session.daemon.run(job)["moments"])


def moments(session: Session) -> None:
    """The moments of two beams against their exact curves, by each method."""
    shown = ["P11", "P12", "q1"]
    figure, axes = panels(shown, "time", "absolute error")
    sizes = [16] if session.quick else [16, 24, 32]

    def rows() -> Iterator[list[object]]:
        for name, (algorithm, mapping) in METHODS.items():
            for modes in sizes:
                records = evolve_beams(session, algorithm, mapping, modes)
                errors = [moment_errors(record) for record in records]
                curves = {moment: [error[moment] for error in errors] for moment in errors[0]}
                for plot, moment in zip(axes, shown):
                    if modes == sizes[-1] and moment in curves:
                        plot.plot([record["time"] for record in records], curves[moment], color=COLOURS[algorithm],
                                  linestyle="--" if mapping == "algebraic" else "-", label=name.replace("`", ""))
                yield [name, modes, *(short(max(curves[moment]), 2) if moment in curves else "" for moment in MOMENTS)]

    table("Two beams: the largest error of each moment", ["Method", "N", *MOMENTS], rows())
    axes[0].legend(title=f"N = {sizes[-1]}")
    session.save(figure, "paper-moments.png")

"""The command line, tables and plots that the benchmarks share."""

import argparse
import platform
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Callable, Iterable, Sequence

from matplotlib.figure import Figure
from support.daemon import Daemon
from support.programs import BUILD, ROOT

COLOURS = {"nufft": "#0072b2", "polar": "#d55e00", "fourier": "#009e73", "direct": "#cc79a7", "paper": "#555555"}


class Session:
    """What a stage needs: a daemon, a folder for its files, and a record of the targets that were missed."""

    def __init__(self, daemon: Any, folder: Path, quick: bool, may_build: bool) -> None:
        self.daemon, self.folder, self.quick, self.may_build = daemon, folder, quick, may_build
        self.misses = 0

    def verdict(self, met: bool) -> str:
        self.misses += not met
        return "met" if met else "MISSED"

    def save(self, figure: Figure, name: str) -> None:
        figure.savefig(self.folder / name, dpi=110, metadata={"Software": None})
        print(f"Plot: {self.folder / name}\n")


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints Markdown, each row as soon as it is measured."""
    print(f"## {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()


def short(value: float, digits: int = 3) -> str:
    """Such as 1.23e-9."""
    return re.sub(r"e\+?(-?)0?", r"e\1", f"{value:.{digits - 1}e}")


def duration(seconds: float) -> str:
    value, unit = (seconds, "s") if seconds >= 1 else (seconds * 1e3, "ms")
    return f"{float(f'{value:.3g}'):g} {unit}"


def megabytes(count: float) -> str:
    return f"{count:.0f} MB"


def panels(titles: Sequence[str], xlabel: str, ylabel: str) -> tuple[Figure, Any]:
    """Plots side by side, with a logarithmic y axis."""
    figure = Figure(figsize=(min(5.2 * len(titles), 12), 4.2), layout="constrained")
    axes = figure.subplots(1, len(titles), squeeze=False)[0]
    for plot, title in zip(axes, titles):
        plot.set(title=title, xlabel=xlabel, yscale="log")
        plot.grid(alpha=0.25)
    axes[0].set_ylabel(ylabel)
    return figure, axes


def build(*targets: str) -> None:
    for command in (["-S", str(ROOT), "-B", str(BUILD), "-DBOLTZ_TESTS=ON"], ["--build", str(BUILD), "-t", *targets]):
        subprocess.run(["cmake", *command], stdout=subprocess.DEVNULL, check=True)


def processor() -> str:
    found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return found[1] if found else platform.machine()


def main(description: str, stages: dict[str, Callable[[Session], None]]) -> None:
    summaries = "\n".join(f"  {name:12} {(stage.__doc__ or '').splitlines()[0]}" for name, stage in stages.items())
    parser = argparse.ArgumentParser(description=description, epilog=f"stages:\n{summaries}",
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("stages", nargs="*", metavar="STAGE", help="by default all")
    parser.add_argument("--output", type=Path, default=BUILD / "bench", help="the folder for plots")
    parser.add_argument("--quick", action="store_true", help="small sizes only")
    parser.add_argument("--no-build", action="store_true", help="use the programs as they are")
    options = parser.parse_args()
    for name in set(options.stages) - set(stages):
        parser.error(f"there is no stage {name}; choose from {', '.join(stages)}")
    if not options.no_build:
        build("boltzd", "boltz-solve", "boltz-hot-loops", "boltz-transform")
    options.output.mkdir(parents=True, exist_ok=True)
    print(f"Processor: {processor()}\n")
    with tempfile.TemporaryDirectory() as scratch, Daemon(scratch, "--workers", "1", "--threads", "1") as daemon:
        session = Session(daemon, options.output, options.quick, not options.no_build)
        for name in options.stages or stages:
            stages[name](session)
    sys.exit(f"{session.misses} targets were missed" if session.misses else 0)

"""A progress bar on standard error, for work that turns out to be long."""

from __future__ import annotations

import contextlib
import sys
import time
from typing import Callable, Iterator, Union

Watcher = Callable[[float], object]
Progress = Union[bool, Watcher, None]

BAR_WIDTH = 30
QUIET_SECONDS = 1.0  # shorter work shows nothing


class Bar:
    def __init__(self, delay: float) -> None:
        self.due = time.monotonic() + delay
        self.first: tuple[float, float] | None = None  # set-up comes before this reading, so it leaves the pace alone
        self.shown = ""

    def update(self, fraction: float) -> None:
        now, left = time.monotonic(), ""
        if fraction > 0 and (not self.first or fraction < self.first[1]):
            self.first = now, fraction
        if self.first and fraction > self.first[1]:
            minutes, seconds = divmod(round((now - self.first[0]) * (1 - fraction) / (fraction - self.first[1])), 60)
            left = f"  {minutes}:{seconds:02} left"
        if now >= self.due:
            self.draw(f"[{'#' * int(fraction * BAR_WIDTH):-<{BAR_WIDTH}}] {int(100 * fraction):3}%{left}")

    def draw(self, line: str) -> None:
        """With spaces to erase, since a notebook knows no escape codes."""
        if line != self.shown:
            print(f"\r{line:{len(self.shown)}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self.shown = line


def someone_is_watching() -> bool:
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())


@contextlib.contextmanager
def watching(progress: Progress) -> Iterator[Watcher | None]:
    """Gives the function to call with the fraction done, if there is one."""
    if callable(progress):
        yield progress
    elif progress or (progress is None and someone_is_watching()):
        bar = Bar(0 if progress else QUIET_SECONDS)
        try:
            yield bar.update
        finally:
            bar.draw("")
    else:
        yield None

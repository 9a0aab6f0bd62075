"""The one call that most uses need."""

from __future__ import annotations

import os
from typing import Any

from .local import solve_locally
from .progress import Progress, watching
from .result import Result, announce_warnings
from .submission import Job, prepare


def solve(job: Job, data: Any = None, url: str | None = None, *, token: str | None = None, threads: int | None = None,
          progress: Progress = None) -> Result:
    """Solves a job, on this machine or else on the daemon at `url` or BOLTZ_URL.

    job       A dict, which may hold NumPy arrays, or the path of a job file.
    data      The samples of a grid: an array, an xarray.DataArray, a Field, or the path or bytes of a file.
    threads   For a local job; by default every core.
    progress  True or False for a bar, or a function that gets the fraction done. By default a long job shows a bar on
              a terminal or in a notebook.

    Raises Refused if the job makes no sense, and Failed if it does not succeed. Ctrl-C cancels a local job.
    """
    url = os.environ.get("BOLTZ_URL") if url is None else url
    if url:
        from .client import Client  # slow to load, and of no use to a local job
        client = Client(url, token)
        result = client._await_result(client.submit(job, data), progress)
    else:
        with watching(progress) as watcher:
            result = solve_locally(prepare(job, data), threads, watcher)
    announce_warnings(result)
    return result

"""A daemon's API, with a method for each route."""

from __future__ import annotations

import contextlib
import http.client
import json
import os
import time
import urllib.parse
import uuid
from typing import IO, Any, Dict, Iterable, Iterator, Mapping, Sequence

from .connection import Connection, log, read_whole, reader_into
from .errors import Failed, Refused, Unavailable
from .field import Field, as_query
from .progress import Progress, Watcher, watching
from .result import Result, announce_warnings, save_dataset
from .submission import Job, Submission, prepare

Document = Dict[str, Any]

DEFAULT_URL = "http://127.0.0.1:8642"
ENDED = ("succeeded", "failed", "cancelled")
PAGE_SIZE = 200
# Seconds. The daemon answers as soon as a job ends, so these only set how often it is asked.
WATCHED_WAIT, PLAIN_WAIT, SHORTEST_ROUND = 0.25, 10.0, 0.1
EVENT_HEARTBEAT = 15.0


def path_of(job_id: str, rest: str = "") -> str:
    return f"/v1/jobs/{urllib.parse.quote(job_id, safe='')}{rest}"


def as_body(submission: Submission) -> tuple[bytes, str]:
    if submission.data is None:
        return submission.job, "application/json"
    boundary = uuid.uuid4().hex
    head = f'--{boundary}\r\nContent-Disposition: form-data; name="%s"; filename="%s"\r\n\r\n'.encode()
    pieces = [head % (b"job", b"job"), submission.job, b"\r\n", head % (b"data", b"data"), submission.data,
              f"\r\n--{boundary}--\r\n".encode()]
    return b"".join(pieces), f"multipart/form-data; boundary={boundary}"


class StoredOutputs:
    def __init__(self, connection: Connection, job_id: str) -> None:
        self.connection, self.job_id = connection, job_id

    def write(self, file: IO[bytes], form: str, parameters: Mapping[str, str]) -> None:
        route, query = ("/dataset", parameters) if form == "nc" else ("/field", {**parameters, "format": form})
        self.connection.request("GET", path_of(self.job_id, route), reader_into(file), query, takes_long=form == "nc")

    def integral(self, formula: str, species: str | None = None) -> Document:
        path = path_of(self.job_id, "/integral")
        query = {"of": formula, **({"species": species} if species else {})}
        return dict(self.connection.json("GET", path, query=query, takes_long=True))


class Client:
    """A daemon. `url`, `token` and `cacert` default to BOLTZ_URL, BOLTZ_TOKEN and BOLTZ_CACERT.

    Once the daemon has answered, every call keeps trying for `patience` seconds while it is away or busy, and so
    outlasts a restart. A submission waits for room in a full queue, and never queues a job twice.
    """

    def __init__(self, url: str | None = None, token: str | None = None, *, cacert: str | None = None,
                 patience: float = 600) -> None:
        self._connection = Connection(url or os.environ.get("BOLTZ_URL") or DEFAULT_URL,
                                      token or os.environ.get("BOLTZ_TOKEN"),
                                      cacert or os.environ.get("BOLTZ_CACERT") or None, patience)
        self.url = self._connection.url

    def __repr__(self) -> str:
        return f"boltz.Client({self.url!r})"

    # Running jobs

    def solve(self, job: Job, data: Any = None, *, progress: Progress = None) -> Result:
        """Submits the job and waits for its result, as boltz.solve does. Ctrl-C leaves it running."""
        result = self._await_result(self.submit(job, data), progress)
        announce_warnings(result)
        return result

    def solve_many(self, jobs: Iterable[Job], data: Sequence[Any] | None = None, *, progress: Progress = None,
                   return_exceptions: bool = False) -> list[Any]:
        """Queues all the jobs, so that every worker has one, and gives their results in order.

        `data` has an entry for each job. The first Refused or Failed is raised and leaves the other jobs to the
        daemon; with `return_exceptions` it takes its job's place in the list.
        """
        listed = list(jobs)
        if data is not None and len(data) != len(listed):
            raise ValueError(f"there are {len(listed)} jobs, but data for {len(data)}")
        caught: tuple[type[Exception], ...] = (Refused, Failed) if return_exceptions else ()
        outcomes: list[Any] = []
        for index, job in enumerate(listed):
            try:
                outcomes.append(self.submit(job, None if data is None else data[index]))
            except caught as error:
                outcomes.append(error)
        with watching(progress) as watcher:
            for index, job_id in enumerate(outcomes):
                try:
                    if isinstance(job_id, str):
                        outcomes[index] = self._await_result(job_id, share_of(watcher, index, len(listed)))
                except caught as error:
                    outcomes[index] = error
        for outcome in outcomes:
            if isinstance(outcome, Result):
                announce_warnings(outcome)
        return outcomes

    def submit(self, job: Job, data: Any = None, *, key: str | None = None) -> str:
        """Queues the job and returns its id. The same job with the same `key` is queued only once."""
        return str(self._post_job("/v1/jobs", job, data, {"Idempotency-Key": key or str(uuid.uuid4())})["id"])

    def estimate(self, job: Job, data: Any = None) -> Document:
        """The solver's choices, with their time and memory. Queues nothing."""
        return self._post_job("/v1/estimates", job, data, {})

    def preview(self, job: Job, data: Any = None) -> Document:
        """Pictures of the job's initial data. Queues nothing."""
        return self._post_job("/v1/previews", job, data, {})

    def wait(self, job_id: str, *, progress: Progress = None) -> Document:
        """The job's status once it has ended, in whatever state."""
        with watching(progress) as watcher:
            while True:
                asked = time.monotonic()
                status = self.status(job_id, wait=WATCHED_WAIT if watcher else PLAIN_WAIT)
                if watcher:
                    watcher(status["progress"]["fraction"])
                if status["state"] in ENDED:
                    return status
                time.sleep(max(0.0, asked + SHORTEST_ROUND - time.monotonic()))  # a daemon that stops answers at once

    def cancel(self, job_id: str) -> Document:
        """Stops the job, and keeps its outputs so far."""
        return self._document("POST", path_of(job_id, "/cancel"))

    def retry(self, job_id: str) -> Document:
        """Queues a failed or cancelled job again, from its checkpoint."""
        return self._document("POST", path_of(job_id, "/retry"))

    def delete(self, job_id: str) -> None:
        self._connection.request("DELETE", path_of(job_id), read_whole)

    # Looking at jobs

    def status(self, job_id: str, wait: float = 0) -> Document:
        """The state and progress, after up to `wait` seconds for the job's end."""
        return self._document("GET", path_of(job_id), query={"wait": str(wait)}, delay=wait)

    def jobs(self, state: str | None = None, name: str | None = None, prefix: str | None = None) -> Iterator[Document]:
        """The status of every job, newest first; or of those in a state, with a text in their name or id's start."""
        query = as_query({"state": state, "q": name, "prefix": prefix, "limit": PAGE_SIZE})
        while True:
            page = self._document("GET", "/v1/jobs", query=query)
            yield from page["jobs"]
            if page["next"] is None:
                return
            query["after"] = page["next"]

    def events(self, job_id: str) -> Iterator[tuple[str, Document]]:
        """Pairs of "state", "progress", "moments" or "deleted" and their data, until the job ends."""
        query: dict[str, str] = {}
        while query.get("after") != "end":
            with self._connection.stream(path_of(job_id, "/events"), query, EVENT_HEARTBEAT) as response:
                for event in read_events(response):
                    if "id" in event:
                        query["after"] = event["id"]
                    yield event["event"], json.loads(event["data"])
            if query.get("after") != "end":
                time.sleep(SHORTEST_ROUND)

    def request(self, job_id: str) -> Document:
        """The job as it was submitted."""
        return self._document("GET", path_of(job_id, "/request"))

    def data(self, job_id: str) -> bytes:
        """The file that came with the job."""
        return self._connection.request("GET", path_of(job_id, "/data"), read_whole)

    def result(self, job_id: str, partial: bool = False) -> Result:
        """With `partial`, what exists of a job that has not succeeded."""
        document = self._document("GET", path_of(job_id, "/result"), query={"partial": str(bool(partial)).lower()})
        return Result(document, StoredOutputs(self._connection, job_id))

    def field(self, job_id: str, **parameters: Any) -> Field:
        """As Result.field, for a job that need not have ended."""
        return self.result(job_id, partial=True).field(**parameters)

    def integral(self, job_id: str, of: str, species: str | None = None) -> Document:
        """The "times", and in "values" the integral of f times a formula, for a job that need not have ended."""
        return StoredOutputs(self._connection, job_id).integral(of, species)

    def dataset(self, job_id: str, path: str | os.PathLike[str], **parameters: Any) -> None:
        """As Result.to_netcdf."""
        save_dataset(StoredOutputs(self._connection, job_id), path, parameters)

    # The daemon itself

    def health(self) -> Document:
        """Raises Unavailable at once, with the cause, unless the daemon is well."""
        return self._document("GET", "/healthz", patient=False)

    def metrics(self) -> str:
        """In Prometheus's text format."""
        return self._connection.request("GET", "/metrics", read_whole).decode()

    def openapi(self) -> Document:
        return self._document("GET", "/v1/openapi.json")

    def _document(self, method: str, path: str, **options: Any) -> Document:
        return dict(self._connection.json(method, path, **options))

    def _post_job(self, path: str, job: Job, data: Any, headers: Mapping[str, str]) -> Document:
        body, media_type = as_body(prepare(job, data))
        return self._document("POST", path, body=body, headers={"Content-Type": media_type, **headers}, takes_long=True)

    def _await_result(self, job_id: str, progress: Progress) -> Result:
        try:
            status = self.wait(job_id, progress=progress)
        except (KeyboardInterrupt, Unavailable):
            log.warning("Job %s stays with the daemon. A Client can wait for it, get its result or cancel it.", job_id)
            raise
        if status["state"] != "succeeded":
            error = status["error"] or {"kind": "cancelled", "detail": "the job was cancelled"}
            raise Failed(error["kind"], error["detail"], job_id)
        return self.result(job_id)


def share_of(watcher: Watcher | None, index: int, count: int) -> Progress:
    """The progress of one job among many."""
    if watcher is None:
        return False
    report = watcher
    return lambda fraction: report((index + fraction) / count)


def read_events(response: http.client.HTTPResponse) -> Iterator[dict[str, str]]:
    """Server-sent events. A stream that breaks off just ends."""
    event: dict[str, str] = {}
    with contextlib.suppress(OSError, http.client.HTTPException):
        for line in response:
            name, _, value = line.decode(errors="replace").rstrip("\n").partition(": ")
            event[name] = value
            if line == b"\n":
                if "data" in event:
                    yield event
                event = {}

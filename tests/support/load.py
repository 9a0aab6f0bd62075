"""A client that keeps submitting while daemons and databases come and go."""

import contextlib
import http.client
import itertools
import time

from support.programs import eventually


class Submitter:
    """Takes turns over `apis` and `jobs`. `acknowledged` maps each job's id to its index in `jobs`."""

    def __init__(self, apis, jobs):
        self.apis = itertools.cycle(apis)
        self.jobs = jobs
        self.acknowledged = {}
        self.stopped = False

    def _try(self, call):
        with contextlib.suppress(OSError, http.client.HTTPException):
            reply = call(next(self.apis))
            assert reply.status in (200, 201, 503), reply.body
            return reply.json() if reply.status != 503 else None

    def submit(self):
        """Retries under one idempotency key, since an answer that was lost may have been a yes."""
        number = len(self.acknowledged)
        kind, key = number % len(self.jobs), {"Idempotency-Key": f"job {number}"}
        document = eventually(lambda: self._try(lambda api: api.post("/v1/jobs", self.jobs[kind], headers=key)))
        self.acknowledged[document["id"]] = kind

    def keep_queue_filled(self, length):
        while not self.stopped:
            page = self._try(lambda api: api.get("/v1/jobs", state="queued", limit=length))
            if page and len(page["jobs"]) < length:
                self.submit()
            else:
                time.sleep(0.02)

    def stop(self):
        self.stopped = True

"""What several service tests wait for and assert."""

import contextlib
import os
import signal

import numpy as np

from support.programs import eventually, process_status


def outputs_so_far(api, job_id):
    return api.result(job_id, partial="true")["moments"]


def await_outputs(api, job_id, count):
    eventually(lambda: len(outputs_so_far(api, job_id)) >= count)


def await_solver(daemon):
    return eventually(daemon.solvers)[0]


def await_death(pids, seconds):
    eventually(lambda: not any(map(process_status, pids)), seconds)


def send(pid, number=signal.SIGKILL):
    """Signals a process that may just have ended."""
    with contextlib.suppress(ProcessLookupError):
        os.kill(pid, number)


def numbers(value):
    """Every number in a JSON value, in order."""
    if isinstance(value, (dict, list)):
        return [n for item in (value.values() if isinstance(value, dict) else value) for n in numbers(item)]
    return [value] if isinstance(value, (int, float)) else []


def answer(api, job_id):
    """All that a job says about the physics."""
    result = api.result(job_id)
    return [result["moments"], result["error_estimate"], api.field(job_id, points=7).json()["values"]]


def assert_equal_to_rounding(actual, expected):
    np.testing.assert_allclose(numbers(actual), numbers(expected), rtol=1e-11, atol=1e-12)


def all_jobs(api, **query):
    jobs, cursor = [], {}
    while True:
        page = api.get("/v1/jobs", **{"limit": 1000, **query, **cursor}).expect(200).json()
        jobs += page["jobs"]
        if page["next"] is None:
            return jobs
        cursor = {"after": page["next"]}


def metric(api, name):
    lines = api.get("/metrics").expect(200).body.decode().splitlines()
    return next(float(line.rpartition(" ")[2]) for line in lines if line.startswith(name + " "))

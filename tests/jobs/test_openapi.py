"""The description agrees with the daemon."""

import json

import jsonschema
import pytest

from physics import EXAMPLES, example
from support.programs import ROOT

DESCRIPTION = json.loads((ROOT / "protocol/openapi.json").read_text())
QUICK = {**example("bkw"), "solver": {"modes": 8}}
ENDLESS = {**example("two-beams"), "time": {"end": 100, "step": 1e-3, "outputs": 2}}


def resolve(part):
    return jsonschema.RefResolver("", DESCRIPTION).resolve(part["$ref"])[1] if "$ref" in part else part


def validate(document, schema):
    jsonschema.Draft202012Validator({**schema, "components": DESCRIPTION["components"]}).validate(document)


def validate_as(name, document):
    validate(document, {"$ref": f"#/components/schemas/{name}"})


class CheckedApi:
    """Checks each answer against its operation, and remembers which operations succeeded."""

    def __init__(self, daemon):
        self.daemon = daemon
        self.succeeded = set()

    def __call__(self, route, status, job_id="", body=None, headers=None, **query):
        method, path = route.split()
        operation = DESCRIPTION["paths"][path][method.lower()]
        assert set(query) <= {resolve(parameter)["name"] for parameter in operation.get("parameters", [])}
        url = path.format(id=job_id)
        reply = self.daemon.get(url, headers, **query) if query else self.daemon.request(method, url, body, headers)
        described = resolve(operation["responses"][str(reply.expect(status).status)])
        assert all(name in reply.headers for name in described.get("headers", {}))
        if "content" in described:
            media = reply.headers.get_content_type()
            validate(reply.json() if media.endswith("json") else "", described["content"][media]["schema"])
        if status < 300:
            self.succeeded.add(route)
        return reply


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_an_example_fits_the_job_schema(path):
    validate_as("Job", json.loads(path.read_text()))


@pytest.mark.parametrize("change", [
    {"dimension": 4}, {"extra": 1}, {"solver": {"modes": 3}}, {"solver": {"accuracy": 1}}, {"time": {}},
    {"kernel": {"type": "vss"}}, {"gas": {"name": "air"}}, {"initial": {"type": "bkw"}}], ids=str)
def test_the_schema_and_the_daemon_refuse_alike(daemon, change):
    with pytest.raises(jsonschema.ValidationError):
        validate_as("Job", {**QUICK, **change})
    CheckedApi(daemon)("POST /v1/jobs", 422, body={**QUICK, **change})


def read_everything(call, job_id):
    call.daemon.wait(job_id)
    call("GET /v1/jobs/{id}", 200, job_id, wait=1)
    call("GET /v1/jobs/{id}/request", 200, job_id)
    for form in ("json", "csv"):
        call("GET /v1/jobs/{id}/result", 200, job_id, format=form)
    for form in ("json", "npy", "csv", "vtk"):
        call("GET /v1/jobs/{id}/field", 200, job_id, format=form, time=0, min=-1, max=1, points=3)
    call("GET /v1/jobs/{id}/field", 200, job_id, vx=0)
    call("GET /v1/jobs/{id}/field", 200, job_id, marginal="vy")
    call("GET /v1/jobs/{id}/field", 200, job_id, marginal="directions")
    for form in ("json", "csv"):
        call("GET /v1/jobs/{id}/integral", 200, job_id, of="vx", format=form)
    call("GET /v1/jobs/{id}/dataset", 200, job_id, points=3)
    events = call("GET /v1/jobs/{id}/events", 200, job_id).body.decode()
    for event in events.split("\n\n"):
        fields = dict(line.split(": ", 1) for line in event.splitlines())
        if "data" in fields:
            validate_as({"moments": "Moments", "state": "JobDocument"}[fields["event"]], json.loads(fields["data"]))


@pytest.mark.sanitize
def test_every_route_answers_as_described(daemon):
    call = CheckedApi(daemon)
    coarse = {"solver": {"algorithm": "polar", "modes": 8}}
    jobs = [QUICK, {**example("bkw-collide"), **coarse}, {**example("argon"), **coarse},
            {**QUICK, "solver": {"algorithm": "fourier", "modes": 16}},
            {**QUICK, "solver": {"mapping": "algebraic", "modes": 8}}]
    for job in jobs:
        call("POST /v1/estimates", 200, body=job)
        call("POST /v1/previews", 200, body=job)
        read_everything(call, call("POST /v1/jobs", 201, body=job).json()["id"])
    species = [{"name": "a", "initial": QUICK["initial"]}]
    rest = {key: value for key, value in QUICK.items() if key != "initial"}
    named = call("POST /v1/jobs", 201, body={**rest, "species": species}).json()["id"]
    read_everything(call, named)
    call("GET /v1/jobs/{id}/field", 200, named, species="a", points=3)
    call("POST /v1/estimates", 200, body=example("helium-argon"))
    mixture = {"task": "transport", "dimension": 3, "temperatures": [300],
               "species": [{"name": name, "gas": {"name": name}, "fraction": 0.5} for name in ("He", "N2")],
               "pairs": [{"between": ["He", "N2"],
                          "gas": {"potential": {"type": "inverse_power", "sigma": 3e-10, "epsilon": 100, "power": 9}}}]}
    validate_as("Job", mixture)
    call("POST /v1/estimates", 200, body=mixture)
    transport = daemon.run(mixture)["id"]
    for form in ("json", "csv"):
        call("GET /v1/jobs/{id}/result", 200, transport, format=form)
    for part in ("field", "dataset"):
        assert "no field" in call(f"GET /v1/jobs/{{id}}/{part}", 409, transport).json()["detail"]
    upload = daemon.submit({**example("uploaded-grid"), **coarse}, (EXAMPLES / "uploaded-grid.csv").read_bytes())
    call("GET /v1/jobs/{id}/data", 200, upload)

    call("POST /v1/jobs", 201, body=ENDLESS, headers={"Idempotency-Key": "one"})
    endless = call("POST /v1/jobs", 200, body=ENDLESS, headers={"Idempotency-Key": "one"}).json()["id"]
    call("GET /v1/jobs/{id}/result", 200, endless, partial="true")
    call("POST /v1/jobs/{id}/cancel", 200, endless)
    call("POST /v1/jobs/{id}/retry", 200, endless)
    call("POST /v1/jobs/{id}/retry", 409, endless)
    call("GET /v1/jobs", 200, limit=2, state="succeeded")
    call("GET /v1/jobs", 200, q="argon")
    call("DELETE /v1/jobs/{id}", 204, endless)
    for path in ("/", "/healthz", "/metrics"):
        call(f"GET {path}", 200)
    assert call("GET /v1/openapi.json", 200).json() == DESCRIPTION
    assert daemon.get("/healthz").json()["version"] == DESCRIPTION["info"]["version"]
    assert call.succeeded == {f"{method.upper()} {path}" for path, item in DESCRIPTION["paths"].items()
                              for method in item if method != "parameters"}


def test_refusals_and_failures_are_as_described(daemon):
    call = CheckedApi(daemon)
    failed = daemon.submit({**QUICK, "time": {"end": 1e4, "step": 100}})
    assert daemon.wait(failed)["error"]["kind"] == "unstable"
    call("GET /v1/jobs/{id}", 200, failed)
    call("GET /v1/jobs/{id}/result", 409, failed)
    call("GET /v1/jobs/{id}/result", 200, failed, partial="true")
    call("POST /v1/jobs/{id}/cancel", 409, failed)
    call("GET /v1/jobs/{id}/data", 404, failed)
    call("GET /v1/jobs/{id}/events", 204, failed, after="end")
    done = daemon.run(QUICK)["id"]
    call("GET /v1/jobs/{id}/field", 200, done, quantity="ratio")
    call("GET /v1/jobs/{id}/integral", 422, done, of="w")
    call("GET /v1/jobs/{id}/field", 400, done, format="png")
    call("GET /v1/jobs/{id}/field", 422, done, time=0.1)
    call("GET /v1/jobs/{id}", 404, "0f8fad5b-d9cb-469f-a165-70867728950e")
    call("POST /v1/estimates", 400, body="{")
    call("POST /v1/jobs", 403, body=QUICK, headers={"Origin": "http://other.invalid"})


def test_a_queued_job_and_a_full_queue_are_as_described(start_daemon):
    call = CheckedApi(start_daemon("--workers", "0", "--max-queue", "1", "--max-body", "1000"))
    queued = call("POST /v1/jobs", 201, body=QUICK).json()["id"]
    call("GET /v1/jobs/{id}/result", 200, queued, partial="true")
    call("GET /v1/jobs/{id}/field", 409, queued)
    call("GET /v1/jobs/{id}/integral", 409, queued, of="c")
    call("GET /v1/jobs/{id}/dataset", 409, queued)
    call("POST /v1/jobs", 429, body=QUICK)
    call("POST /v1/jobs", 413, body=" " * 2000)

"""One lopsided distribution gives one answer in every form, and bad data gets its cause."""

import json

import numpy as np
import pytest

from physics import distance, field, lopsided, lopsided_shear, maxwellian_job, maxwellians, saved, shear, table

X, Y = np.linspace(-7.5, 7.5, 61), np.linspace(-8, 7, 51)
SAMPLES = maxwellians(lopsided(2), X, Y)
ROWS = np.random.default_rng(1).permutation(table(SAMPLES, X, Y))
BOX = {"type": "grid", "min": [-7.5, -8], "max": [7.5, 7]}
BASE = maxwellian_job(lopsided(2), time={"end": 1, "outputs": 2}, solver={"algorithm": "polar", "accuracy": 1e-5})


def formula(components):
    def factor(name, u, t):
        return f"exp(-({name} - ({u}))^2 / (2 * {t})) / sqrt(2 * pi * {t})"
    return " + ".join("*".join([str(part["density"]),
                                *map(factor, ("vx", "vy", "vz"), part["velocity"], part["temperature"])])
                      for part in components)


def npy(array, version=(1, 0)):
    return saved(np.lib.format.write_array, array, version)


def csv(rows=ROWS):
    return saved(np.savetxt, rows, delimiter=",", header="vx,vy,f", comments="")


def stretched_grid():
    axes = [2 * np.sinh(np.linspace(-2.1, 2.1, points)) for points in (71, 67)]
    return {"type": "grid", "axes": [list(axis) for axis in axes], "values": maxwellians(lopsided(2), *axes).tolist()}


SPREADSHEET = "Run 7\r\n\r\n" + csv().decode().upper().replace(",", ";").replace(".", ",").replace("\n", "\r\n")
FORMS = {
    "formula": ({"type": "expression", "f": formula(lopsided(2))}, None),
    "nested": ({**BOX, "values": SAMPLES.tolist()}, None),
    "flat": ({**BOX, "values": SAMPLES.ravel().tolist(), "shape": SAMPLES.shape}, None),
    "uneven axes": (stretched_grid(), None),
    "npy": (BOX, npy(SAMPLES)),
    "npy 2, Fortran order": (BOX, npy(np.asfortranarray(SAMPLES), (2, 0))),
    "npy 3, big-endian float32": (BOX, npy(SAMPLES.astype(">f4"), (3, 0))),
    "csv": ({"type": "grid"}, csv()),
    "savetxt's defaults": ({"type": "grid"}, saved(np.savetxt, ROWS[:, ::-1], header="f vy vx")),
    "spreadsheet": ({"type": "grid"}, SPREADSHEET.encode("utf-16")),
}


def final_field(daemon, job, data=None):
    return field(daemon, daemon.run(job, data)["id"], min=-5, max=5, points=31)


@pytest.fixture(scope="module")
def answer(daemon):
    result = daemon.run(BASE)
    assert shear(result)[-1] == pytest.approx(lopsided_shear(1), rel=1e-4)
    return field(daemon, result["id"], min=-5, max=5, points=31)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_answer(daemon, answer, form):
    initial, data = FORMS[form]
    assert distance(final_field(daemon, {**BASE, "initial": initial}, data), answer) < 2e-5


@pytest.mark.parametrize("dtype", ["<i4", ">i8", ">u4"])
def test_integer_counts_are_a_distribution(daemon, answer, dtype):
    job = {**BASE, "initial": BOX, "time": {"end": 1e-10, "outputs": 2}}
    assert distance(final_field(daemon, job, npy(np.rint(SAMPLES * 1e10).astype(dtype))), answer * 1e10) < 2e-5


def test_3d_files_keep_their_axes_apart(daemon):
    axes = [np.linspace(-6.5, 6.5, points) for points in (31, 29, 27)]
    samples = maxwellians(lopsided(3), *axes)
    job = {"dimension": 3, "time": {"outputs": [0]}, "solver": {"accuracy": 1e-3}}
    expected = maxwellians(lopsided(3), *[np.linspace(-5, 5, 31)] * 3)
    for initial, data in [({"type": "grid", "min": -6.5, "max": 6.5}, npy(np.asfortranarray(samples))),
                          ({"type": "grid"}, saved(np.savetxt, table(samples, *axes)[::-1], delimiter="\t")),
                          ({"type": "expression", "f": formula(lopsided(3))}, None)]:
        assert distance(final_field(daemon, {**job, "initial": initial}, data), expected) < 1e-3


def test_a_job_goes_on_from_another(daemon, answer):
    first = daemon.run({**BASE, "time": {"outputs": [0, 0.4, 0.7]}})
    source = {"type": "job", "id": first["id"].upper(), "time": 0.4}
    assert distance(final_field(daemon, {**BASE, "initial": source, "time": {"end": 0.6}}), answer) < 3e-5
    problem = daemon.post("/v1/jobs", {**BASE, "initial": {**source, "time": 0.5}}).expect(422).json()
    assert problem["errors"][0]["pointer"] == "/initial/time" and "0.4 and 0.7" in problem["detail"]


def with_nan(array):
    array = array.copy()
    array[3, 2] = np.nan
    return array


def beams(**change):
    return {"type": "maxwellians", "components": [lopsided(2)[0], {**lopsided(2)[1], **change}]}


BAD_DATA = {
    "NaN in npy": (BOX, npy(with_nan(SAMPLES)), "NaN at [3][2]"),
    "NaN in csv": ({"type": "grid"}, csv(with_nan(ROWS)), "line 5"),
    "NaN in a formula": ({"type": "expression", "f": "sqrt(vx) * exp(-vx^2 - vy^2)"}, None, "not a number"),
    "zero mass": (BOX, npy(0 * SAMPLES), "mass"),
    "negative mass": (BOX, npy(-SAMPLES), "mass"),
    "negative formula": ({"type": "expression", "f": "-exp(-vx^2 - vy^2)"}, None, "mass"),
    "negative density": (beams(density=-1), None, "mass"),
    "missing row": ({"type": "grid"}, csv(np.delete(table(SAMPLES, X, Y), 52, axis=0)), "vx = -7.25, vy = -7.7 is"),
    "wrong shape": (BOX, npy(np.ones((5, 6, 7))), "5 x 6 x 7"),
    "archive": (BOX, saved(np.savez, f=SAMPLES), ".npz"),
    "no decay": ({"type": "expression", "f": "exp(-vx^2)"}, None, "decay"),
    "one velocity": ({"type": "particles", "velocities": [[1, 2]] * 3}, None, "one velocity"),
    "needless file": (beams(), npy(SAMPLES), "a file was sent"),
}


@pytest.mark.sanitize
@pytest.mark.parametrize("case", BAD_DATA)
def test_bad_data_is_refused_with_its_cause(daemon, case):
    initial, data, cause = BAD_DATA[case]
    fault = daemon.post("/v1/jobs", {**BASE, "initial": initial}, data).expect(422).json()["errors"][0]
    assert fault["pointer"].startswith("/initial") and cause in fault["detail"]


TEXT = json.dumps({"name": "Zo\u00eb", "task": "collide", "dimension": 2, "initial": {"type": "bkw", "time": 2},
                   "solver": {"modes": 8}}, ensure_ascii=False)
BAD_BODIES = {
    "empty": (b"", 400, "empty"),
    "truncated": (TEXT[:-1], 400, "truncated"),
    "text after": (TEXT + "}", 400, "text after"),
    "NaN": (TEXT.replace("8", "NaN"), 400, "NaN"),
    "Infinity": (TEXT.replace("8", "Infinity"), 400, "Infinity"),
    "overflow": (TEXT.replace("8", "1e999"), 400, "1e999"),
    "duplicate": (TEXT.replace("8", '8, "modes": 8'), 400, "duplicate key"),
    "Latin-1": (TEXT.encode("latin-1"), 400, "invalid UTF-8"),
    "deep": ("[" * 100000, 400, "nesting"),
    "many tokens": ("[" + "{}," * 200000 + "0]", 413, "tokens"),
    "many bytes": (" " * (65 << 20) + TEXT, 413, "limit"),
    "quoted number": (TEXT.replace("8", '"8"'), 422, "without quotes"),
    "misspelt": (TEXT.replace("modes", "mdoes"), 422, 'did you mean "modes"'),
    "not an object": ("null", 422, "object"),
}


@pytest.mark.sanitize
def test_the_daemon_carries_on_after_every_bad_body(daemon):
    for case, (body, status, cause) in BAD_BODIES.items():
        reply = daemon.post("/v1/jobs", body).expect(status)
        assert reply.headers.get_content_type() == "application/problem+json"
        assert reply.json()["status"] == status and cause in reply.json()["detail"], case
    assert daemon.run(TEXT)["solver"]["modes"] == 8


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_job_saved_on_windows_is_read(daemon, encoding):
    job_id = daemon.submit(TEXT.replace("8", "8.0").replace(", ", ",\r\n").encode(encoding))
    assert daemon.wait(job_id)["name"] == "Zo\u00eb"
    assert daemon.result(job_id)["solver"]["modes"] == 8

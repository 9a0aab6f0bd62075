"""What goes into a job with species, and what comes out of it."""

import csv
import io
import json

import netCDF4
import numpy as np
import pytest

from mixtures import maxwellian, mixture, own_series, species
from physics import distance, example, field, maxwellians, saved, series

ODD = '=1+1, "a"/../é'
MEMBERS = [species(ODD, 1, maxwellian(1, 2, [0.5, 0])), species("b", 4, maxwellian(0.5, 1))]
JOB = mixture(2, MEMBERS, 1, 3, 1e-3)
AXIS = np.linspace(-6, 6, 49)
GRID = {"type": "grid", "min": -6, "max": 6}


@pytest.fixture(scope="module")
def result(daemon):
    return daemon.run(JOB)


def test_the_whole_is_made_of_its_species(result):
    first = result["moments"][0]
    assert [own["name"] for own in first["species"]] == [own["name"] for own in result["species"]] == [ODD, "b"]
    assert (first["density"], first["mass_density"]) == pytest.approx((1.5, 3))
    assert first["velocity"] == pytest.approx([1 / 6, 0], abs=1e-12)
    drift_energy = (1 / 3) ** 2 + 2 * (1 / 6) ** 2
    assert np.diag(first["pressure_tensor"]) == pytest.approx([2.5 + drift_energy, 2.5])
    assert first["temperature"] == pytest.approx((5 + drift_energy) / 3)
    assert first["heat_flux"][0] == pytest.approx((4 + 1 / 18) / 3 - (1 + 1 / 36) / 6)
    assert result["error_estimate"] == max(own["error_estimate"] for own in result["species"])


def test_a_field_or_an_integral_names_its_species(daemon, result):
    path = f"/v1/jobs/{result['id']}"
    heavy = maxwellians([{"density": 0.5, "velocity": [0, 0], "temperature": [0.25, 0.25]}], AXIS, AXIS)
    assert distance(field(daemon, result["id"], species="b", time=0, min=-6, max=6, points=49), heavy) < 1e-3
    speeds = daemon.get(f"{path}/integral", of="vx", species=ODD).expect(200).json()["values"]
    assert speeds == pytest.approx(own_series(result, 0, "momentum")[:, 0], abs=1e-3)
    for reply in (daemon.get(f"{path}/field"), daemon.get(f"{path}/field", species="B"),
                  daemon.get(f"{path}/integral", of="c")):
        assert f'"{ODD}", "b"' in reply.expect(422).json()["detail"]
    single = daemon.run({**example("bkw"), "solver": {"modes": 8}})["id"]
    daemon.get(f"/v1/jobs/{single}/field", species="b").expect(422)


def test_names_stay_text_in_a_table_and_a_dataset(daemon, result):
    path = f"/v1/jobs/{result['id']}"
    rows = list(csv.DictReader(io.StringIO(daemon.get(f"{path}/result", format="csv").body.decode())))
    assert all(name[0].isalpha() for name in rows[0]) and None not in rows[0].values()
    assert [float(row[f"temperature[{ODD}]"]) for row in rows] == list(own_series(result, 0, "temperature"))
    with netCDF4.Dataset("run", memory=daemon.get(f"{path}/dataset", points=9).expect(200).body) as dataset:
        assert list(dataset["species"][:]) == [ODD, "b"] and dataset["f"].shape == (3, 2, 9, 9)
        assert list(dataset["species_temperature"][:, 1]) == list(own_series(result, 1, "temperature"))


def test_one_species_is_the_single_gas(daemon):
    single = {**example("argon"), "solver": {"accuracy": 1e-2}}
    own = {"name": "Ar", "gas": single["gas"], "initial": single["initial"]}
    alone, listed = daemon.run(single), daemon.run({**single, "gas": None, "initial": None, "species": [own]})
    assert listed["stats"]["evaluations"] == alone["stats"]["evaluations"]
    assert np.array_equal(own_series(listed, 0, "pressure_tensor"), series(alone, "pressure_tensor"))
    heavy = daemon.run(mixture(2, [species("b", 4, maxwellian(0.5, [1, 2]))], 1, accuracy=1e-2))
    assert series(heavy, "temperature") == pytest.approx(1.5)


def test_species_go_on_from_earlier_jobs(daemon, result):
    gas = daemon.run({"dimension": 2, "initial": maxwellian(2, 1), "time": {"end": 1}})["id"]
    members = [species("b", 4, {"type": "job", "id": result["id"], "time": 0.5}),
               species("c", 1, {"type": "job", "id": result["id"], "species": ODD}),
               species("d", 1, {"type": "job", "id": gas})]
    first = daemon.run(mixture(2, members, 0.01, 2, 1e-2))["moments"][0]["species"]
    expected = [own_series(result, 1, "temperature")[1], own_series(result, 0, "temperature")[2], 1]
    assert [own["temperature"] for own in first] == pytest.approx(expected, 1e-9)
    members[0]["name"] = "z"
    assert fault(daemon, mixture(2, members, 1))[0] == "/species/0/initial/species"


def form(job, **parts):
    pieces = [f'--edge\r\nContent-Disposition: form-data; name="{name}"\r\n\r\n'.encode() + content + b"\r\n"
              for name, content in {"job": json.dumps(job).encode(), **parts}.items()]
    return b"".join(pieces) + b"--edge--\r\n", {"Content-Type": "multipart/form-data; boundary=edge"}


def test_each_species_takes_its_own_file(daemon):
    files = [saved(np.save, maxwellians([{"density": n, "velocity": [0, 0], "temperature": [t, t]}], AXIS, AXIS))
             for n, t in ((1, 1), (2, 0.5))]
    job = mixture(2, [species("a", 1, GRID), species("b", 3, {**GRID, "file": "heavy"})], 0.1, 2, 1e-2)
    job_id = daemon.request("POST", "/v1/jobs", *form(job, data=files[0], heavy=files[1])).expect(201).json()["id"]
    daemon.wait(job_id)
    first = daemon.get(f"/v1/jobs/{job_id}/result").json()["moments"][0]["species"]
    assert [own["temperature"] for own in first] == pytest.approx([1, 1.5], 1e-5)
    stored = daemon.get(f"/v1/jobs/{job_id}/data").body
    daemon.request("POST", "/v1/estimates", *form(job, data=stored)).expect(200)

    def refusal(status, **parts):
        return daemon.request("POST", "/v1/jobs", *form(job, **parts)).expect(status).json()
    assert refusal(422, data=files[0])["errors"][0]["pointer"] == "/species/1/initial/file"
    assert refusal(422, data=files[0], heavy=files[1][:200])["errors"][0]["pointer"].startswith("/species/1/initial")
    assert "part spare" in refusal(400, data=files[0], heavy=files[1], spare=files[1])["detail"]
    assert "damaged" in refusal(400, data=stored[:-1])["detail"]


def fault(daemon, job):
    first = daemon.request("POST", "/v1/jobs", job).expect(422).json()["errors"][0]
    return first["pointer"], first["detail"]


def with_second(**keys):
    return {"species": [MEMBERS[0], {**MEMBERS[1], **keys}]}


PAIR = {"between": [ODD, "b"], "kernel": {}}


@pytest.mark.parametrize("change, pointer, words", [
    (with_second(name=ODD), "/species/1/name", "another species"),
    (with_second(name="a\nb"), "/species/1/name", "control character"),
    (with_second(initial=None), "/species/1/initial", "required"),
    (with_second(fraction=1), "/species/1/fraction", "transport"),
    (with_second(gas={"name": "argon"}), "/species/1/gas", "every species"),
    (with_second(initial={"type": "bkw", "time": 2}), "/species/1/initial/type", "mass 1"),
    (with_second(initial={"type": "expression", "f": "1"}), "/species/1/initial/f", "decay"),
    ({"species": [species(name, 1, maxwellian(1, 0, [1, 0])) for name in "ab"]}, "/species/0/initial", "none collide"),
    ({"solver": {"smoothing": 0.9}}, "/solver/smoothing", "b: this is 1.8 times"),
    (with_second(initial=GRID), "/species/1/initial/file", "no file"),
    ({"species": [species("a", 1, {"type": "expression", "f": "1"})]}, "/species/0/initial/f", "decay"),
    ({"species": [{**member, "fixed": True} for member in MEMBERS]}, "/species", "every species is fixed"),
    ({"initial": MEMBERS[0]["initial"]}, "/initial", "its own"),
    ({"pairs": [{**PAIR, "between": ["b", "c"]}]}, "/pairs/0/between/1", "no species"),
    ({"pairs": [PAIR, PAIR]}, "/pairs/1/between", "twice"),
    ({"solver": {"algorithm": "nufft"}}, "/solver/algorithm", "polar"),
    ({"solver": {"scale": 3}}, "/solver/scale", "its own"),
    ({**with_second(mass=1e8), "time": {"end": 1e12}}, "/time/end", "steps")], ids=lambda value: str(value)[-30:])
def test_bad_input_has_its_place_and_cause(daemon, change, pointer, words):
    place, detail = fault(daemon, {**JOB, **change})
    assert place == pointer and words in detail


def test_an_estimate_warns_of_many_steps(daemon):
    estimate = daemon.request("POST", "/v1/estimates", {**JOB, **with_second(mass=1e4), "time": {"end": 1e6}}).json()
    assert "steps" in estimate["warnings"][0] and [own["mass"] for own in estimate["species"]] == [1, 1e4]

"""What goes into an inelastic or driven job, and what comes out of it."""

import csv
import io

import netCDF4
import numpy as np
import pytest

from driven_jobs import driven
from mixtures import maxwellian, species
from physics import distance, field, series

JOB = driven(2, 3, None, 1, 0.7, 1e-3, 4, thermostat=True)
PAIR = [species("a", 1, maxwellian(1, 1)), species("b", 2, maxwellian(1, 1))]
BACKGROUND = {"initial": None, "species": [PAIR[0], {**PAIR[1], "fixed": True}]}


@pytest.fixture(scope="module")
def result(daemon):
    return daemon.run(JOB)


def test_only_a_job_with_a_thermostat_has_its_friction_and_has_it_last(daemon, result):
    path, frictions = f"/v1/jobs/{result['id']}", series(result, "thermostat_friction")
    assert series(result, "temperature") == pytest.approx(1, 1e-12)
    # A Maxwellian of hard discs loses its temperature at (1 - e^2) 3 sqrt(pi)/8.
    assert frictions[0] == pytest.approx(-0.51 * 3 * np.sqrt(np.pi) / 16, 1e-4)
    rows = list(csv.reader(io.StringIO(daemon.get(f"{path}/result", format="csv").body.decode())))
    assert [row[-1] for row in rows[:1]] == ["thermostat_friction"]
    assert [float(row[-1]) for row in rows[1:]] == list(frictions)
    with netCDF4.Dataset("run", memory=daemon.get(f"{path}/dataset", points=9).expect(200).body) as dataset:
        assert list(dataset["thermostat_friction"][:]) == list(frictions)
    assert "thermostat_friction" not in daemon.run({**JOB, "driving": None})["moments"][0]


def test_driving_that_does_nothing_is_the_plain_job(daemon):
    plain = {**JOB, "initial": maxwellian(1, [1, 2]), "restitution": None, "driving": None}
    idle = {**plain, "restitution": 1, "driving": {"diffusion": 0, "acceleration": [0, 0], "thermostat": False}}
    assert daemon.run(idle)["moments"] == daemon.run(plain)["moments"]


def test_each_output_is_shown_in_a_box_of_its_own(daemon):
    result = daemon.run({**JOB, "driving": {"acceleration": [1e-6, 0]}, "time": {"outputs": [0, 1e4]}})
    for record in result["moments"]:
        axis = np.array(daemon.field(result["id"], time=record["time"]).json()["axes"][0])
        ends = np.abs(axis[[0, -1]] - record["velocity"][0]) / np.sqrt(record["temperature"])
        assert ends == pytest.approx([7.3] * 2, abs=0.4)


def test_a_job_goes_on_from_a_cooled_one(daemon):
    cooling = {**JOB, "driving": None, "solver": {}}
    whole = daemon.run({**cooling, "time": {"outputs": [30, 100]}})
    rest = daemon.run({**cooling, "initial": {"type": "job", "id": whole["id"], "time": 30}, "time": {"outputs": [70]}})
    assert rest["moments"][-1]["temperature"] == pytest.approx(whole["moments"][-1]["temperature"], 1e-4)
    assert distance(*(field(daemon, own["id"], min=-0.3, max=0.3, points=21) for own in (rest, whole))) < 1e-4


def test_a_gas_is_driven_in_si_units(daemon):
    argon = {"dimension": 3, "gas": {"name": "argon"}, "initial": maxwellian(1e20, 300), "time": {"end": 1e-2},
             "driving": {"friction": 1e4, "diffusion": 1e9, "acceleration": [0, 0, -2e6]}}
    result = daemon.run(argon)
    assert result["moments"][-1]["temperature"] == pytest.approx(1e5 * 66.3e-27 / 1.380649e-23, 1e-5)
    assert result["moments"][-1]["velocity"] == pytest.approx([0, 0, -200], abs=1e-3)


def test_a_kernel_with_a_speed_of_its_own_is_followed_by_stages(daemon):
    """The formula is nearly that of hard discs, but is no power of g."""
    cooling = {**JOB, "driving": None, "time": {"end": 20, "outputs": 3}}
    staged = daemon.run({**cooling, "kernel": {"type": "expression", "b": "g*(1+1e-5*g)/(2*pi)"}})
    assert staged["stats"]["stages"] > 4
    assert series(staged, "temperature") == pytest.approx(series(daemon.run(cooling), "temperature"), 1e-3)


def test_a_temperature_that_leaves_double_precision_ends_the_run_with_its_time(daemon):
    job_id = daemon.submit({**driven(2, 1, friction=1), "time": {"outputs": [0, 100, 1000]}})
    error = daemon.wait(job_id)["error"]
    assert "by time 161" in error["detail"] and "double precision" in error["detail"]
    kept = daemon.get(f"/v1/jobs/{job_id}/result", partial="true").json()["moments"]
    assert kept[-1]["temperature"] == pytest.approx(np.exp(-200), 1e-6, 0)


@pytest.mark.parametrize("change, pointer, words", [
    ({"restitution": 1.01}, "/restitution", "0 to 1"),
    ({"restitution": -0.1}, "/restitution", "0 to 1"),
    ({"restitution": "0.5"}, "/restitution", "0 to 1"),
    ({"driving": {"diffusion": -1}}, "/driving/diffusion", "from 0 on"),
    ({"driving": {"shear": 1}}, "/driving/shear", "shear_rate"),
    ({"driving": {"acceleration": [1, 2, 3]}}, "/driving/acceleration", "2"),
    ({"driving": {"thermostat": 1}}, "/driving/thermostat", "true"),
    ({"driving": 3}, "/driving", "object"),
    (BACKGROUND, "/driving/thermostat", "fixed species"),
    ({**BACKGROUND, "driving": None,
      "species": [{**PAIR[0], "driving": {"thermostat": True}}, BACKGROUND["species"][1]]},
     "/species/0/driving/thermostat", "fixed species"),
    ({**BACKGROUND, "driving": None, "species": [PAIR[0], {**PAIR[1], "fixed": True, "driving": {}}]},
     "/species/1/driving", "does not change"),
    ({"initial": None, "species": PAIR, "pairs": [{"between": ["a", "b"], "restitution": 2}]},
     "/pairs/0/restitution", "0 to 1"),
    ({"task": "collide", "time": None}, "/driving", "evolve"),
    ({"task": "transport", "time": None, "initial": None, "driving": None, "temperatures": [1], "solver": None},
     "/restitution", "equilibrium"),
    ({"solver": {"algorithm": "nufft"}}, "/solver/algorithm", "polar"),
    ({"solver": {"conserve": False}}, "/solver/conserve", "leave it out"),
    ({"restitution": 1, "driving": {"shear_rate": 0.1}, "time": {"end": 1e7}}, "/time/end", "does not settle")],
    ids=lambda value: str(value)[-30:])
def test_bad_input_has_its_place_and_cause(daemon, change, pointer, words):
    first = daemon.request("POST", "/v1/jobs", {**JOB, **change}).expect(422).json()["errors"][0]
    assert first["pointer"] == pointer and words in first["detail"]

"""The picture of a job's initial data."""

import numpy as np
import pytest

from physics import example

LOPSIDED = {"type": "maxwellians", "components": [{"density": 3, "velocity": [1, -2, 5], "temperature": [4, 1, 9]}]}


def pictures(daemon, job, data=None):
    found = daemon.post("/v1/previews", job, data).expect(200).json()["pictures"]
    return [(*np.meshgrid(*one["axes"], indexing="ij"), np.reshape(one["values"], (len(one["axes"][0]), -1)))
            for one in found]


def test_each_species_is_integrated_over_vz(daemon):
    members = [{"name": name, "mass": mass, "initial": LOPSIDED} for name, mass in (("light", 1), ("heavy", 100))]
    drawn = pictures(daemon, {"dimension": 3, "species": members, "time": {"end": 1}})
    for (x, y, values), mass in zip(drawn, (1, 100), strict=True):
        exact = 3 * mass / (4 * np.pi) * np.exp(-mass * ((x - 1) ** 2 / 8 + (y + 2) ** 2 / 2))
        assert np.abs(values - exact).max() < 1e-6 * exact.max()


@pytest.mark.parametrize("initial, data", [
    ({"type": "particles", "density": 2}, b"vx,vy\n3,1\n3,1\n3,1\n-1,0\n"),
    ({"type": "maxwellians", "components": [{"density": 1.5, "velocity": [3, 1], "temperature": 1e-8},
                                            {"density": 0.5, "velocity": [-1, 0], "temperature": 1e-8}]}, None)])
def test_beams_show_with_their_mass_and_place(daemon, initial, data):
    [(x, y, values)] = pictures(daemon, {"dimension": 2, "initial": initial, "time": {"end": 1}}, data)
    cell = (x[1, 0] - x[0, 0]) ** 2
    assert [(values * power).sum() * cell for power in (1, x, y)] == pytest.approx([2, 4, 1.5], rel=1e-2)


def test_a_fault_names_its_species_and_transport_has_no_picture(daemon):
    members = [{"name": "a", "initial": LOPSIDED}, {"name": "b", "initial": {"type": "expression", "f": "0 * vx"}}]
    refusal = daemon.post("/v1/previews", {"dimension": 3, "species": members, "time": {"end": 1}}).expect(422)
    assert [fault["pointer"] for fault in refusal.json()["errors"]] == ["/species/1/initial/f"]
    assert pictures(daemon, example("argon-ab-initio")) == []

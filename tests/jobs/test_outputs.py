"""Results and fields, opened with the tools that people use."""

import io

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOLegacy import vtkDataSetReader

from physics import distance, field, lopsided, lopsided_shear, maxwellian_job, maxwellians, series

AXES = [np.linspace(-4, 5, 10), np.linspace(-3, 3, 13), np.linspace(-5, 2, 8)]
GRID = {"min": "-4,-3,-5", "max": "5,3,2", "points": "10,13,8"}
JOB_2D = maxwellian_job(lopsided(2), time={"end": 1, "outputs": 4}, solver={"algorithm": "polar", "accuracy": 1e-5})


@pytest.fixture(scope="module")
def plane(daemon):
    return daemon.run(JOB_2D)


@pytest.fixture(scope="module")
def volume(daemon):
    """The id of a 3D job whose only output is the lopsided data itself."""
    return daemon.run(maxwellian_job(lopsided(3), time={"outputs": [0]}))["id"]


def test_json_npy_and_csv_hold_the_same_bits(daemon, volume):
    values = field(daemon, volume, **GRID)
    assert distance(values, maxwellians(lopsided(3), *AXES)) < 1e-4
    document = daemon.field(volume, **GRID).json()
    assert np.array_equal(np.reshape(document["values"], document["shape"]), values)
    assert document["axes"] == [list(axis) for axis in AXES]
    rows = np.genfromtxt(io.BytesIO(daemon.field(volume, format="csv", **GRID).body), delimiter=",", names=True)
    assert np.array_equal(rows["f"], values.ravel())
    for name, coordinates in zip(("vx", "vy", "vz"), np.meshgrid(*AXES, indexing="ij")):
        assert np.array_equal(rows[name], coordinates.ravel())


@pytest.mark.parametrize("cut, axes", [({}, AXES), ({"vy": 0.25}, [AXES[0], [0.25], AXES[2]])])
def test_vtk_opens_in_vtk(daemon, volume, tmp_path, cut, axes):
    path = tmp_path / "f.vtk"
    path.write_bytes(daemon.field(volume, format="vtk", **GRID, **cut).body)
    reader = vtkDataSetReader()
    reader.SetFileName(str(path))
    reader.Update()
    data = reader.GetOutput()
    points = np.array([data.GetPoint(i) for i in range(data.GetNumberOfPoints())])
    assert np.allclose(points.T, [v.ravel("F") for v in np.meshgrid(*axes, indexing="ij")], rtol=0, atol=1e-14)
    values = vtk_to_numpy(data.GetPointData().GetArray("f"))
    assert distance(values, maxwellians(lopsided(3), *axes).ravel("F")) < 2e-4


@pytest.mark.parametrize("marginal, kept", [("vx", [1, 2]), ("vy", [0, 2]), ("vz", [0, 1]), ("vx,vz", [1])])
def test_a_marginal_is_the_exact_integral(daemon, volume, marginal, kept):
    components = [{**part, **{key: [part[key][axis] for axis in kept] for key in ("velocity", "temperature")}}
                  for part in lopsided(3)]
    expected = maxwellians(components, *(AXES[axis] for axis in kept))
    assert distance(field(daemon, volume, marginal=marginal, **GRID), expected) < 3e-4


def test_moments_match_the_data(plane):
    axis = np.linspace(-10, 10, 201)
    f = maxwellians(lopsided(2), axis, axis)
    v = np.array(np.meshgrid(axis, axis, indexing="ij"))

    def integral(weight):
        return (weight * f).sum(axis=(-2, -1)) * 0.01
    c = v - integral(v)[:, None, None]
    expected = {"density": integral(1), "momentum": integral(v), "velocity": integral(v),
                "energy": integral((v ** 2).sum(0)) / 2, "momentum_flux": integral(v * v[:, None]),
                "energy_flux": integral(v * (v ** 2).sum(0)) / 2, "temperature": integral((c ** 2).sum(0)) / 2,
                "pressure_tensor": integral(c * c[:, None]), "heat_flux": integral(c * (c ** 2).sum(0)) / 2,
                "entropy": integral(-np.log(f)), "time": 0, "collision_frequency": 1,
                "excess_kurtosis": integral((c ** 2).sum(0) ** 2) / integral((c ** 2).sum(0)) ** 2 / 2 - 1}
    assert plane["moments"][0].keys() == expected.keys()
    for key, value in expected.items():
        assert np.allclose(plane["moments"][0][key], value, rtol=0, atol=5e-4), key


def test_moments_as_csv(daemon, plane):
    reply = daemon.get(f"/v1/jobs/{plane['id']}/result", format="csv").expect(200)
    rows = np.genfromtxt(io.BytesIO(reply.body), delimiter=",", names=True)
    assert np.array_equal(rows["time"], series(plane, "time"))
    assert np.array_equal(rows["pressure_tensor_xy"], series(plane, "pressure_tensor")[:, 0, 1])
    assert distance(rows["pressure_tensor_xy"], lopsided_shear(rows["time"])) < 1e-4
    assert np.array_equal(rows["heat_flux_y"], series(plane, "heat_flux")[:, 1])


@pytest.mark.parametrize("form", ["npy", "csv", "json"])
def test_a_saved_field_goes_back_in(daemon, plane, form):
    reply = daemon.field(plane["id"], format=form, time=0.333333)
    if form == "json":
        keys, data = {key: reply.json()[key] for key in ("axes", "shape", "values")}, None
    else:
        keys, data = plane["box"] if form == "npy" else {}, reply.body
    second = daemon.run({**JOB_2D, "initial": {"type": "grid", **keys}, "time": {"end": 2 / 3}}, data)
    assert distance(*(field(daemon, result["id"], min=-5, max=5) for result in (second, plane))) < 3e-5


@pytest.mark.parametrize("dimension, algorithm", [(2, "nufft"), (2, "polar"), (2, "direct"), (2, "fourier"),
                                                  (3, "polar"), (3, "fourier")])
def test_the_reported_solver_can_be_posted_back(daemon, dimension, algorithm):
    job = maxwellian_job(lopsided(dimension), task="collide", solver={"algorithm": algorithm, "accuracy": 1e-2})
    first = daemon.run(job)
    second = daemon.run({**job, "solver": first["solver"]})
    for key, choice in first["solver"].items():
        assert second["solver"][key] == pytest.approx(choice, rel=1e-12), key


def test_a_result_repeats_its_job_without_the_samples(daemon, plane):
    assert plane["job"] == JOB_2D and plane["version"] == daemon.get("/v1/openapi.json").json()["info"]["version"]
    grid = daemon.field(plane["id"], min=-9, max=9, points=41).json()
    job = {"task": "collide", "dimension": 2, "initial": {"type": "grid", "min": -9, "max": 9, "shape": grid["shape"]},
           "solver": {"algorithm": "polar", "accuracy": 1e-2}}
    assert daemon.run({**job, "initial": {"values": grid["values"], **job["initial"]}})["job"] == job

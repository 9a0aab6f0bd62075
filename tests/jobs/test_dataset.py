"""A whole run as one NetCDF file, opened with the tools that people use."""

import contextlib
import json
import os
import signal
import subprocess

import h5py
import numpy as np
import pytest
import xarray
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline
from vtkmodules.vtkIONetCDF import vtkNetCDFCFReader

from physics import example, lopsided, maxwellian_job
from support.jobs import ENDLESS, TRIVIAL, evolution
from support.programs import eventually, process_status, program

COARSE = {"algorithm": "polar", "accuracy": 1e-2}
PLANE = maxwellian_job(lopsided(2), name="Zoë", time={"end": 1, "outputs": 4}, solver=COARSE)
GAS = {**example("argon"), "time": {"end": 2e-7, "outputs": 3}, "solver": COARSE}
JOBS = {"2D": PLANE, "3D, SI": GAS, "Q": {**GAS, "task": "collide"},
        "no third moments": {**PLANE, "solver": {"mapping": "algebraic", "modes": 8}}}


@pytest.fixture
def download(daemon, tmp_path):
    def save(job_id, **query):
        path = tmp_path / f"{len(os.listdir(tmp_path))}.nc"
        path.write_bytes(daemon.get(f"/v1/jobs/{job_id}/dataset", **query).expect(200).body)
        return path
    return save


@pytest.mark.sanitize
@pytest.mark.parametrize("case", JOBS)
def test_xarray_finds_every_field_and_moment(daemon, download, case):
    result = daemon.run(JOBS[case])
    grid = {"points": "5,7,6" if result["dimension"] == 3 else "5,7"}
    run = xarray.load_dataset(download(result["id"], **grid))
    for index, record in enumerate(result["moments"]):
        field = daemon.field(result["id"], time=record["time"], **grid).json()
        values = run[field["quantity"]]
        assert values.dims == ("time", *field["names"])
        assert [list(run[name].values) for name in field["names"]] == field["axes"]
        assert list(values[index].values.ravel()) == field["values"]
        for name, value in record.items():
            np.testing.assert_array_equal(run[name][index], np.array(value, dtype=float))
    units = result["units"] or {}
    assert all(run[name].units == units.get(name, "1") for name in result["moments"][0])
    assert (values.units, run.vx.units) == (units.get("f", "1"), units.get("velocity", "1"))
    assert all(json.loads(run.attrs[key]) == result[key] for key in ("job", "solver", "warnings", "partial"))
    assert all(run.attrs[key] == result[key] for key in ("id", "version", "error_estimate", "dimension"))


@pytest.mark.sanitize
def test_slices_marginals_and_one_time(daemon, download):
    job = daemon.run(GAS)["id"]
    run = xarray.load_dataset(download(job, time=1e-7, marginal="vx,vz"))
    assert run.f.dims == ("time", "vy") and list(run.time) == [1e-7] and run.f.units == "s/m^4"
    assert run.f.integrate("vy").item() == pytest.approx(1e22, rel=1e-2)
    grid = {"vy": 100, "min": "-500,-600", "points": "400,410"}  # more than one block of values
    run = xarray.load_dataset(download(job, **grid))
    assert run.f.units == "s^3/m^6" and json.loads(run.f.slice) == {"vy": 100}
    assert list(run.f[-1].values.ravel()) == daemon.field(job, **grid).json()["values"]


def test_h5py_sees_labelled_axes(daemon, download):
    with h5py.File(download(daemon.run(PLANE)["id"], min=-1, max=1, points="3,5")) as file:
        assert [axis.label for axis in file["f"].dims] == ["time", "vx", "vy"]
        assert list(file["f"].dims[2][0]) == [-1, -0.5, 0, 0.5, 1]
        assert json.loads(file.attrs["job"]) == PLANE


def test_vtk_sees_a_time_series(daemon, download):
    job = daemon.run(GAS)["id"]
    grid = {"min": "-100,-200,-300", "max": "400,500,600", "points": "4,5,6"}
    reader = vtkNetCDFCFReader()
    reader.SetFileName(str(download(job, **grid)))
    reader.UpdateMetaData()
    reader.SetDimensions("(vx, vy, vz)")
    reader.UpdateInformation()
    assert reader.GetOutputInformation(0).Get(vtkStreamingDemandDrivenPipeline.TIME_STEPS()) == (0, 1e-7, 2e-7)
    reader.UpdateTimeStep(1e-7)
    image = reader.GetOutputDataObject(0)
    assert image.GetBounds() == pytest.approx((-300, 600, -200, 500, -100, 400))
    values = vtk_to_numpy(image.GetPointData().GetArray("f"))
    assert list(values) == daemon.field(job, time=1e-7, **grid).json()["values"]


def test_a_long_list_of_outputs_fits_an_attribute(daemon, download):
    job = {**PLANE, "time": {"end": 1, "outputs": [index / 4001 for index in range(4002)]}}
    run = xarray.load_dataset(download(daemon.run(job)["id"], points=2))
    assert list(run.time) == json.loads(run.job)["time"]["outputs"] and len(run.job) > 1 << 16


@pytest.mark.sanitize
def test_an_unfinished_job_says_that_it_is_partial(daemon, download):
    job = daemon.submit(ENDLESS)
    eventually(lambda: len(daemon.result(job, partial="true")["moments"]) == 3)
    daemon.post(f"/v1/jobs/{job}/cancel")
    run = xarray.load_dataset(download(job))
    assert run.partial == "true" and run.time.size == 3


@pytest.mark.sanitize
def test_refusals(start_daemon):
    daemon = start_daemon("--max-field-points", 100)
    job = daemon.run(evolution(20, outputs=21))["id"]
    for query, status, parameter, cause in [
        ({"format": "npy"}, 400, "format", "NetCDF"), ({"pionts": 3}, 400, "pionts", "points"),
        ({"time": 0.123}, 422, "time", "nearest"), ({"vz": 0}, 422, "vz", "2D"),
        ({"points": 11}, 422, "points", "limit of 100"), ({"points": 10}, 422, "points", "limit of 1600"),
    ]:
        (fault,) = daemon.get(f"/v1/jobs/{job}/dataset", **query).expect(status).json()["errors"]
        assert fault["parameter"] == parameter and cause in fault["detail"]
    daemon.get(f"/v1/jobs/{job}/dataset", points=8).expect(200)


def test_a_run_is_not_held_in_memory(tmp_path):
    def peak_bytes(outputs):
        command = ["time", "--format=%M", program("boltz-solve"), "-", "--points", "300", "--format", "nc"]
        done = subprocess.run(command, input=json.dumps(evolution(200, outputs)).encode(), check=True,
                              stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        return 1024 * int(done.stderr.split()[-1])

    assert peak_bytes(101) - peak_bytes(2) < 8 * 99 * 300 ** 2 / 10


@contextlib.contextmanager
def stalled_writer(daemon, job):
    """A request whose writer is stopped in the middle of its work."""
    before = set(daemon.solvers())
    with contextlib.closing(daemon.connect()) as connection:
        connection.request("GET", f"/v1/jobs/{job}/dataset?points=500")
        (writer,) = eventually(lambda: set(daemon.solvers()) - before)
        eventually(lambda: os.path.realpath(f"/proc/{writer}/exe").endswith("boltz-netcdf"))
        os.kill(writer, signal.SIGSTOP)
        yield connection, writer


@pytest.mark.sanitize
def test_a_writer_harms_only_its_own_request(start_daemon, tmp_path):
    daemon = start_daemon(env={"TMPDIR": str(tmp_path)})
    job = daemon.run(evolution(200, outputs=201))["id"]
    eventually(lambda: not daemon.solvers())
    with stalled_writer(daemon, job) as (crashing, first), stalled_writer(daemon, job) as (_, abandoned):
        daemon.field(daemon.run(TRIVIAL)["id"], points=3)
        os.kill(first, signal.SIGKILL)
        reply = crashing.getresponse()
        assert reply.status == 500 and b"Killed" in reply.read()
    eventually(lambda: not process_status(abandoned))
    daemon.get(f"/v1/jobs/{job}/dataset", points=3).expect(200)
    eventually(lambda: not daemon.solvers())
    with stalled_writer(daemon, job) as (_, last):
        daemon.stop()
    assert not process_status(last) and os.listdir(tmp_path) == []

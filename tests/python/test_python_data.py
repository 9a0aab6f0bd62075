"""Initial data from NumPy, xarray and the readers of HDF5 and MATLAB files."""

import h5py
import numpy as np
import pytest
import scipy.io
import xarray

import boltz
from python_jobs import FROM_DATA, LOPSIDED, VX, VY, assert_is_lopsided, gaussian
from support.programs import ROOT

F = gaussian(VX, VY)
ON_AXES = {**FROM_DATA, "initial": {"type": "grid", "axes": [VX, VY]}}
LABELLED = xarray.DataArray(F, {"vx": VX, "vy": VY}, ("vx", "vy"))


def test_arrays_and_files(url, tmp_path):
    np.save(tmp_path / "f.npy", F)
    for data in (F, np.asfortranarray(F, ">f4"), F.tolist(), tmp_path / "f.npy", (tmp_path / "f.npy").read_bytes(),
                 xarray.DataArray(F)):
        assert_is_lopsided(boltz.solve(ON_AXES, data, url))
    assert_is_lopsided(boltz.solve({**FROM_DATA, "initial": {**ON_AXES["initial"], "values": F}}, url=url))
    example = ROOT / "protocol/examples/uploaded-grid"
    assert boltz.solve(f"{example}.json", f"{example}.csv", url).times[-1] == 4


@pytest.mark.parametrize("data", [
    LABELLED, LABELLED.T, LABELLED.isel(vy=slice(None, None, -1)), LABELLED.T.rename(vx="V_x", vy="V_y"),
    LABELLED.rename(vx="u", vy="w"), LABELLED.expand_dims(time=[3.0]), xarray.Dataset({"f": LABELLED, "other": 1}),
], ids=["plain", "transposed", "descending", "other spelling", "other names", "one time", "dataset"])
def test_labelled_arrays_bring_their_axes(data):
    assert_is_lopsided(boltz.solve(FROM_DATA, data))


def test_coordinates_in_the_job_must_agree_with_the_data():
    agreeing = {"type": "grid", "min": [-7, -6], "max": [7, 6]}
    assert_is_lopsided(boltz.solve({**FROM_DATA, "initial": agreeing}, LABELLED))
    with pytest.raises(boltz.Refused) as caught:
        boltz.solve({**FROM_DATA, "initial": {"type": "grid", "min": -7, "max": 7}}, LABELLED)
    assert caught.value.pointers == ["/initial/min"]


def test_units_of_a_labelled_array_are_converted():
    speed = np.sqrt(1.380649e-23 * 300 / 66.3e-27)
    v = np.linspace(-6, 6, 25)
    bell = np.exp(-v ** 2 / 2) / np.sqrt(2 * np.pi) / speed
    axes = {name: (name, v * speed / 1000, {"units": "km/s"}) for name in ("vx", "vy", "vz")}
    data = xarray.DataArray(1e20 * np.einsum("i,j,k", bell, bell, bell), axes, list(axes), attrs={"units": "s^3/m^6"})
    job = {"dimension": 3, "gas": {"name": "argon"}, "time": {"end": 1e-9, "outputs": 2},
           "solver": {"algorithm": "polar", "accuracy": 1e-2}}
    moments = boltz.solve(job, data).moments
    assert (moments["temperature"][0], moments["density"][0]) == pytest.approx((300, 1e20), rel=1e-3)


def test_hdf5_and_matlab_files(tmp_path):
    with h5py.File(tmp_path / "f.h5", "w") as file:
        file.update(f=F, vx=VX, vy=VY)
        assert_is_lopsided(boltz.solve({**FROM_DATA, "initial": {"type": "grid", "axes": [file["vx"], file["vy"]]}},
                                       file["f"]))
    scipy.io.savemat(tmp_path / "f.mat", {"f": F, "vx": VX, "vy": VY})
    saved = scipy.io.loadmat(tmp_path / "f.mat", squeeze_me=True)
    assert_is_lopsided(boltz.solve({**FROM_DATA, "initial": {"type": "grid", "axes": [saved["vx"], saved["vy"]]}},
                                   saved["f"]))


def test_a_result_goes_back_in():
    first = boltz.solve(LOPSIDED)
    for data in (first.field(0, min=-8, max=8, points=49), first.to_xarray(time=0, min=-8, max=8, points=49)):
        assert_is_lopsided(boltz.solve(FROM_DATA, data))


@pytest.mark.parametrize("data, cause", [
    (F + 0j, "real numbers"), ({"f": F}, r"pick one of \['f'\]"), ([[1, 2], [3]], "not an array"),
    (np.ma.masked_greater(F, 0.1), "finite"), (F.T, "37"), (b"", "empty"),
    (LABELLED.expand_dims(time=[0, 1]), "isel"), (LABELLED.drop_vars("vy"), "coordinates for"),
    (xarray.Dataset({"a": LABELLED, "b": LABELLED}), "pick one"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_data_that_makes_no_sense(data, cause):
    with pytest.raises(boltz.Refused, match=cause):
        boltz.solve(ON_AXES, data)


def test_each_species_takes_its_own_array():
    axis = np.linspace(-6, 6, 49)
    species = [{"name": name, "mass": mass, "initial": {"type": "grid", "min": -6, "max": 6, "file": name}}
               for name, mass in (("a", 1), ("b", 3))]
    arrays = {name: np.exp(-np.add.outer(axis ** 2, axis ** 2) / width) for name, width in (("a", 2), ("b", 1))}
    result = boltz.solve({"dimension": 2, "species": species, "time": {"end": 0.01, "outputs": 2},
                          "solver": {"accuracy": 1e-2}}, arrays)
    assert [result.species[name]["temperature"][0] for name in "ab"] == pytest.approx([1, 1.5], 1e-5)
    assert result.field(time=0, species="b", min=-1, max=1, points=3).values[1, 1] == pytest.approx(1, 1e-2)


@pytest.mark.parametrize("form", ["array", "dict", "structured", "dataset"])
def test_particles_keep_the_names_of_their_columns(form):
    velocities = np.random.default_rng(1).normal([3, 5], 1, (200, 2))
    named = {"id": np.arange(200), "vy": velocities[:, 1], "vx": velocities[:, 0]}
    data = {"array": velocities, "dict": named,
            "structured": np.rec.fromarrays(list(named.values()), names=list(named)),
            "dataset": xarray.Dataset({name: ("particle", column) for name, column in named.items()})}[form]
    job = {"dimension": 2, "initial": {"type": "particles"}, "time": {"outputs": [0]}, "solver": {"accuracy": 0.01}}
    with pytest.warns(boltz.BoltzWarning, match="200 particles"):
        assert boltz.solve(job, data).moments["velocity"][0] == pytest.approx(velocities.mean(axis=0))

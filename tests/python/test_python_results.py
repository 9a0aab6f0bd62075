"""boltz.solve and its result, with and without a daemon."""

import json
import pickle

import numpy as np
import pytest

import boltz
from python_jobs import COARSE, LOPSIDED, assert_is_lopsided, gaussian
from support.jobs import LOPSIDED_3D
from support.programs import ROOT

VOLUME = {**LOPSIDED, "dimension": 3, "initial": LOPSIDED_3D, "solver": {**COARSE, "accuracy": 1e-2}}


def test_moments_and_fields(url):
    result = boltz.solve(LOPSIDED, url=url)
    assert_is_lopsided(result)
    assert list(result.times) == [0, 0.5, 1] and result.moments["pressure_tensor"].shape == (3, 2, 2)
    assert 0 < result.error_estimate < 1e-3 and result.warnings == [] and result.species == {}
    assert result.job["time"] == LOPSIDED["time"] and (result.id is None) == (url is None)

    field = result.field(time=0, min=(-3, -2), max=np.float64(2.5), points=np.array([12, 7]))
    assert (field.names, field.time, field.quantity) == (["vx", "vy"], 0, "f")
    np.testing.assert_allclose(field.axes[1], np.linspace(-2, 2.5, 7))
    np.testing.assert_allclose(field.values, gaussian(*field.axes), atol=2e-4)
    assert result.field().time == 1 and np.shape(result.field()) == (129, 129)
    assert result.field(0, min=[0.3, -2], max=[0.3, 2]).values.shape == (1, 129)


@pytest.mark.parametrize("parameters, query", [
    ({"vz": -0.5, "points": 7}, {"vz": -0.5, "points": 7}),
    ({"marginal": ["vx", "vz"], "max": 1e1}, {"marginal": "vx,vz", "max": 10}),
    ({"vx": 0, "points": [9, 4, 3], "min": -0.7}, {"vx": 0, "points": "4,3", "min": -0.7}),
    ({"marginal": "directions", "quantity": "ratio"}, {"marginal": "directions", "quantity": "ratio"}),
])
def test_a_field_has_the_daemons_own_axes(daemon, url, parameters, query):
    field = boltz.solve(VOLUME, url=url).field(**parameters)
    served = daemon.field(daemon.run(VOLUME)["id"], **query).json()
    assert (field.names, [list(axis) for axis in field.axes]) == (served["names"], served["axes"])
    np.testing.assert_allclose(field.values.ravel(), np.array(served["values"], dtype=float), atol=1e-12)


def test_integrals_and_speeds(url):
    result = boltz.solve(LOPSIDED, url=url)
    np.testing.assert_allclose(result.integral("vx * vy"), result.moments["momentum_flux"][:, 0, 1], atol=1e-3)
    with pytest.warns(boltz.BoltzWarning, match="diverge"):
        result.integral("exp(c^2)")
    with pytest.raises(boltz.Refused, match="unknown name"):
        result.integral("--w")
    speeds = {"marginal": "directions", "quantity": "ratio", "max": 4 * result.trusted_speed, "points": 9}
    ratio = result.to_xarray(**speeds).ratio
    np.testing.assert_array_equal(ratio[-1], result.field(**speeds).values)
    assert ratio.dims == ("time", "c") and np.isfinite(ratio[-1, :3]).all() and np.isnan(ratio[-1, -1])


def test_xarray_holds_the_same(url, tmp_path):
    result = boltz.solve(LOPSIDED, url=url)
    run = result.to_xarray(points=9)
    np.testing.assert_array_equal(run.f.sel(time=0.5), result.field(0.5, points=9).values)
    for name, values in result.moments.items():
        np.testing.assert_array_equal(run[name], values)
    (tmp_path / "run.nc").write_text("earlier")
    with pytest.raises(boltz.Refused):
        result.to_netcdf(tmp_path / "run.nc", vz=0)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize("job, parameters, titles", [
    (LOPSIDED, {}, ["f at t = 0", "f at t = 1", "pressure tensor"]),
    (VOLUME, {"time": 0.5}, ["f at t = 0.5", "pressure tensor"]),
    ({**VOLUME, "task": "collide"}, {"marginal": "vy,vz"}, ["Q at t = 0"]),
])
def test_plot(job, parameters, titles):
    result = boltz.solve(job)
    figure = result.plot(**parameters)
    figure.canvas.draw()
    assert [panel.get_title().strip() for panel in figure.axes if panel.get_title()] == titles
    if job is LOPSIDED:
        drawn = figure.axes[0].collections[0].get_array()
        np.testing.assert_array_equal(drawn.ravel(), result.field(0).values.T.ravel())


def test_transport_coefficients_are_arrays(url):
    """For Maxwell molecules the stress decays at half the collision rate, and the first approximation is exact."""
    result = boltz.solve({"task": "transport", "dimension": 3, "temperatures": np.array([3.0, 1.0])}, url=url)
    assert result.transport["viscosity"] == pytest.approx([6, 2], rel=1e-12)
    assert result.first_approximation["conductivity"] == pytest.approx([22.5, 7.5], rel=1e-12)
    assert np.isnan(result.transport["thermal_diffusion_factor"]).all() and "2 temperatures" in repr(result)
    assert [panel.get_title() for panel in result.plot().axes] == ["viscosity", "conductivity", "diffusion"]
    with pytest.raises(boltz.BoltzError, match="no field"):
        result.field()


def test_records_of_any_kind_become_arrays():
    def record(time, flux):
        return {"time": time, "novel": flux, "never": None,
                "species": [{"name": "He", "density": 1 + time}, {"name": "Ar", "density": 5}]}
    document = {**boltz.solve(LOPSIDED).document, "moments": [record(0, None), record(1, [2, 3])]}
    result = boltz.Result(document, None)
    np.testing.assert_array_equal(result.moments["novel"], [[np.nan, np.nan], [2, 3]])
    assert set(result.moments) == {"time", "novel", "never"} and np.isnan(result.moments["never"]).all()
    assert {name: list(moments["density"]) for name, moments in result.species.items()} == {"He": [1, 2], "Ar": [5, 5]}


def test_refusals_have_pointers(url):
    with pytest.raises(boltz.Refused, match='did you mean "modes"') as caught:
        boltz.solve({**LOPSIDED, "time": {"end": -1}, "solver": {"mdoes": 8}}, url=url)
    assert pickle.loads(pickle.dumps(caught.value)).pointers == ["/time/end", "/solver/mdoes"]
    with pytest.raises(boltz.Refused) as caught:
        boltz.solve({**LOPSIDED, "initial": {"type": "expression", "f": "1"}}, url=url)
    assert caught.value.pointers == ["/initial/f"]

    result = boltz.solve(LOPSIDED, url=url)
    for name, value in (("time", 0.3), ("points", 0), ("vz", 0), ("pionts", 3), ("output", "x"), ("format", "csv"),
                        ("threads", 1), ("poi", 3)):
        with pytest.raises(boltz.Refused, match=name):
            result.field(**{name: value})


def test_a_failure_has_its_kind(url):
    with pytest.raises(boltz.Failed) as caught:
        boltz.solve({**LOPSIDED, "time": {"end": 1e4, "step": 100}}, url=url)
    assert pickle.loads(pickle.dumps(caught.value)).kind == "unstable"


def test_warnings_are_not_silent(url):
    with pytest.warns(boltz.BoltzWarning) as caught:
        result = boltz.solve({**LOPSIDED, "solver": {"modes": 6, "accuracy": 1e-6}}, url=url)
    assert [str(warning.message) for warning in caught] == result.warnings and caught[0].filename == __file__


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_job_file_as_people_save_it(url, tmp_path, encoding):
    job = {**json.loads((ROOT / "protocol/examples/bkw-collide.json").read_text()), "name": 'Zoë \\" // /* # ,}',
           "solver": COARSE}
    text = "// a job\r\n" + json.dumps(job, indent=1, ensure_ascii=False)[:-2] + ', /* the "end" */ # of it\n}'
    (tmp_path / "job.json").write_bytes(text.encode(encoding))
    assert boltz.solve(tmp_path / "job.json", url=url).job == job
    (tmp_path / "job.json").write_bytes('/* two\nlines */ {"dimension": 2, "dimension": 3}'.encode(encoding))
    with pytest.raises(boltz.Refused, match="line 2.*duplicate"):
        boltz.solve(str(tmp_path / "job.json"), url=url)

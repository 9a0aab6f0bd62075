"""What is read from a result besides f and its low moments, against exact values."""

import io
import threading

import numpy as np
import pytest
from scipy import special, stats

from physics import bkw, distance, example, field, lopsided, maxwellian_job, maxwellians, series

ACCURACY = 1e-4
# Isotropic parts, whose speeds about any point follow a noncentral chi-squared law.
SHAPES = {
    "lopsided": [(1.2, [0.1, 0.9, 0.2], 1.0), (0.5, [1.7, -0.4, -0.5], 0.6), (0.3, [-0.9, -0.3, 1.1], 1.4)],
    "axial": [(1.5, [1.4, 1.0, -0.2], 0.8), (0.5, [-0.6, -0.5, 0.8], 1.5)],
    "isotropic": [(1.6, [0.5, -0.3, 0.2], 0.8), (0.4, [0.5, -0.3, 0.2], 2.0)],
}


class Gas:
    def __init__(self, parts, dimension):
        self.dimension = dimension
        self.parts = [(n, np.array(u[:dimension], float), t) for n, u, t in parts]
        self.density = sum(n for n, _, _ in self.parts)
        self.mean = sum(n * u for n, u, _ in self.parts) / self.density
        self.components = [{"density": n, "velocity": list(u), "temperature": [t] * dimension}
                           for n, u, t in self.parts]

    def squared_speeds(self, point):
        return [(n, stats.ncx2(self.dimension, max(np.sum((u - point) ** 2) / t, 1e-12), scale=t))
                for n, u, t in self.parts]

    def moment(self, power):
        return sum(n * law.moment(power // 2) for n, law in self.squared_speeds(self.mean))

    def frequency(self, exponent):
        """For a total rate of g^exponent. The relative velocity of two parts is Gaussian."""
        d = self.dimension
        return sum(n * m * (2 * (s + t)) ** (exponent / 2) * special.poch(d / 2, exponent / 2)
                   * special.hyp1f1(-exponent / 2, d / 2, -np.sum((u - w) ** 2) / (2 * (s + t)))
                   for n, u, s in self.parts for m, w, t in self.parts) / self.density


def integral(daemon, job_id, formula, **query):
    return daemon.get(f"/v1/jobs/{job_id}/integral", of=formula, **query)


def values(daemon, job_id, formula):
    document = integral(daemon, job_id, formula).expect(200).json()
    assert document["warnings"] == []
    return np.array(document["values"])


@pytest.fixture(scope="module", params=[(shape, d) for shape in SHAPES for d in (2, 3)], ids=str)
def start(request, daemon):
    """A gas of hard spheres, and the result whose only output is its data."""
    gas = Gas(SHAPES[request.param[0]], request.param[1])
    return gas, daemon.run(maxwellian_job(gas.components, kernel={"exponent": 1}, time={"outputs": [0]}))


@pytest.fixture(scope="module")
def relaxing(daemon):
    return daemon.run({"dimension": 2, "initial": {"type": "bkw", "time": 1}, "time": {"end": 6, "outputs": 7}})


def test_a_record_has_the_kurtosis_and_the_collision_frequency(start):
    gas, result = start
    d, record = gas.dimension, result["moments"][0]
    kurtosis = d / (d + 2) * gas.moment(4) * gas.density / gas.moment(2) ** 2 - 1
    assert abs(kurtosis) > 0.01 and record["excess_kurtosis"] == pytest.approx(kurtosis, abs=5 * ACCURACY)
    assert record["collision_frequency"] == pytest.approx(gas.frequency(1), rel=ACCURACY)


def test_high_moments_and_shares_above_a_speed(daemon, start):
    gas, result = start
    assert values(daemon, result["id"], "c^6") == pytest.approx([gas.moment(6)], rel=10 * ACCURACY)
    above = sum(n * law.sf(3.5 ** 2) for n, law in gas.squared_speeds(0))
    assert values(daemon, result["id"], "v > 3.5") == pytest.approx([above], abs=ACCURACY)


def test_the_distribution_of_speeds(daemon, start):
    gas, result = start
    document = daemon.field(result["id"], marginal="directions").json()
    assert (document["names"], document["marginal"]) == (["c"], ["directions"])
    c = np.array(document["axes"][0])
    expected = sum(n * 2 * c * law.pdf(c ** 2) for n, law in gas.squared_speeds(gas.mean))
    assert c[0] == 0 and expected[-1] < 0.01 * expected.max()
    assert distance(np.array(document["values"]), expected) < 3 * ACCURACY


@pytest.mark.parametrize("keys", [
    {"kernel": {"exponent": -0.5}}, {"kernel": {"exponent": 0}},
    {"kernel": {"exponent": 0.5}, "solver": {"algorithm": "fourier"}},
    {"kernel": {"exponent": 0.5}, "solver": {"mapping": "algebraic", "centre": [0, 0]}},
    {"kernel": {"type": "expression", "b": "sqrt(g) * (1 + cos_theta^2) / (3 * pi)"}}], ids=str)
def test_the_collision_frequency_with_any_kernel_and_basis(daemon, keys):
    gas = Gas(SHAPES["lopsided"], 2)
    record = daemon.run(maxwellian_job(gas.components, time={"outputs": [0]}, **keys))["moments"][0]
    exponent = keys["kernel"].get("exponent", 0.5)
    assert record["collision_frequency"] == pytest.approx(gas.frequency(exponent), rel=ACCURACY)


def test_what_is_infinite_is_null(daemon):
    heavy = {"dimension": 2, "initial": {"type": "expression", "f": "(1 + vx^2 + vy^2)^(-2.75)"},
             "time": {"outputs": [0]}, "solver": {"modes": 12, "mapping": "algebraic", "symmetry": True}}
    assert daemon.run(heavy)["moments"][0]["excess_kurtosis"] is None
    grazing = maxwellian_job(lopsided(2), kernel={"type": "expression", "b": "theta^-1.5"}, time={"outputs": [0]})
    assert daemon.run(grazing)["moments"][0]["collision_frequency"] is None


def test_every_output_of_the_bkw_solution(daemon, relaxing):
    times = series(relaxing, "time")
    k = 1 - np.exp(-(1 + times) / 8) / 2
    assert series(relaxing, "excess_kurtosis") == pytest.approx(-(1 - k) ** 2, abs=5 * ACCURACY)
    assert integral(daemon, relaxing["id"], "1").json()["times"] == list(times)
    assert values(daemon, relaxing["id"], "c^6") == pytest.approx(48 * k ** 2 * (3 - 2 * k), rel=10 * ACCURACY)
    assert values(daemon, relaxing["id"], "v^2 / 2") == pytest.approx(series(relaxing, "energy"), rel=1e-6)
    above = np.exp(-2 / k) * (1 + 2 * (1 - k) / k ** 2)
    text = integral(daemon, relaxing["id"], "c > 2", format="csv").body
    table = np.genfromtxt(io.BytesIO(text), delimiter=",", names=True)
    assert table["value"] == pytest.approx(above, abs=ACCURACY)


def test_speeds_of_q_are_about_the_mean_of_f(daemon):
    gas = Gas(SHAPES["lopsided"], 2)
    result = daemon.run(maxwellian_job(gas.components, task="collide", solver={"centre": [0, 0]}))
    flux = np.array(result["moments"][0]["momentum_flux"])
    assert result["trusted_speed"] is None
    assert values(daemon, result["id"], "vx * vy") == pytest.approx([flux[0, 1]], abs=10 * ACCURACY)
    about_mean = f"((vx - {gas.mean[0]})^2 + (vy - {gas.mean[1]})^2)^2"
    assert values(daemon, result["id"], "c^4") == pytest.approx(values(daemon, result["id"], about_mean), rel=1e-4)
    refusal = daemon.get(f"/v1/jobs/{result['id']}/field", quantity="ratio").expect(422).json()
    assert refusal["errors"][0]["parameter"] == "quantity"


@pytest.mark.parametrize("query, kept", [({"vz": 0.5}, [0, 1, 2]), ({"marginal": "vz"}, [0, 1])], ids=str)
def test_a_ratio_is_null_where_f_is_noise(daemon, query, kept):
    result = daemon.run(maxwellian_job(lopsided(3), time={"outputs": [0]}))
    record, axis = result["moments"][0], np.linspace(-7, 7, 29)
    axes = [axis, axis, [0.5]][:len(kept)]
    own = [{"density": 1, "velocity": record["velocity"], "temperature": [record["temperature"]] * 3}]
    f, maxwellian = (np.squeeze(maxwellians(parts, *axes)) for parts in (lopsided(3), own))
    ratio = field(daemon, result["id"], quantity="ratio", min=-7, max=7, points=29, **query)
    error, known = result["error_estimate"] * f.max(), ~np.isnan(ratio)
    assert known[f > 5 * error].all() and not known[f < error / 5].any()
    assert np.abs(ratio * maxwellian - f)[known].max() < 2 * ACCURACY * f.max()


def test_the_trusted_speed_is_where_f_is_ten_times_its_error(daemon, relaxing):
    c = np.linspace(0, relaxing["trusted_speed"], 50)
    f, maxwellian = bkw(7, c, [0])[0][:, 0], np.exp(-c ** 2 / 2) / (2 * np.pi)
    assert f[-1] / f.max() == pytest.approx(10 * relaxing["error_estimate"], rel=0.15)
    ratio = field(daemon, relaxing["id"], marginal="directions", quantity="ratio", max=c[-1], points=50)
    assert ratio == pytest.approx(f / maxwellian, rel=0.1)


def test_the_units_of_a_gas(daemon):
    """Argon at rest: the rate of variable hard spheres follows from the viscosity law (Bird, 1994, eq. 4.64)."""
    gas = {"mass": 6.63e-26, "diameter": 4.17e-10, "omega": 0.81, "reference_temperature": 273}
    result = daemon.run({"dimension": 3, "gas": gas, "time": {"outputs": [0]},
                         "initial": {"type": "maxwellians", "components": [{"density": 1e20, "temperature": 500}]}})
    rate = 4 * 4.17e-10 ** 2 * 1e20 * np.sqrt(np.pi * 1.380649e-23 * 273 / 6.63e-26) * (500 / 273) ** 0.19
    assert result["moments"][0]["collision_frequency"] == pytest.approx(rate, rel=ACCURACY)
    mean_speed = np.sqrt(8 * 1.380649e-23 * 500 / (np.pi * 6.63e-26))
    assert values(daemon, result["id"], "c") == pytest.approx([1e20 * mean_speed], rel=3 * ACCURACY)
    ratio = field(daemon, result["id"], marginal="directions", quantity="ratio", max=800, points=5)
    assert ratio == pytest.approx([1] * 5, abs=0.01)


@pytest.mark.parametrize("formula, cause", [
    ("vz", "vx, vy, v and c in 2D"), ("vx vy", "%2B"), ("", "empty"), ("sqrt(vx)", "not a number at vx = -"),
    ("c+" * 2000 + "c", "limit of 4000")], ids=lambda text: text[:10])
def test_a_bad_formula_gets_its_cause(daemon, relaxing, formula, cause):
    fault, = integral(daemon, relaxing["id"], formula).expect(422).json()["errors"]
    assert fault["parameter"] == "of" and cause in fault["detail"]


@pytest.mark.parametrize("query", [{"vx": 0}, {"min": -1}, {"points": "3,3"}], ids=str)
def test_speeds_take_no_other_axis(daemon, relaxing, query):
    daemon.get(f"/v1/jobs/{relaxing['id']}/field", marginal="directions", **query).expect(422)


def test_a_divergent_integral_gets_a_warning(daemon, relaxing):
    assert "diverge" in integral(daemon, relaxing["id"], "exp(c^2)").expect(200).json()["warnings"][0]


@pytest.mark.sanitize
def test_endless_formulas_end_and_leave_room_for_others(start_daemon):
    daemon = start_daemon("--max-integral-time", "3")
    job_id = daemon.run({**example("bkw"), "solver": {"modes": 12}})["id"]
    endless = "+".join(f"sin({n}e7*vx*vy)" for n in range(1, 200))
    replies = []
    crowd = [threading.Thread(target=lambda: replies.append(integral(daemon, job_id, endless))) for _ in range(2)]
    for thread in crowd:
        thread.start()
    assert values(daemon, job_id, "1")[0] == pytest.approx(1, abs=1e-3) and len(replies) < 2
    for thread in crowd:
        thread.join()
    assert 422 in [reply.status for reply in replies]
    assert all("--max-integral-time" in reply.body.decode() for reply in replies)


def test_the_fourth_moment_of_oblique_beams_follows_its_law(daemon):
    """They are solved about their own axis. For Maxwell molecules, with
    the stress deviator s, d<c^4>/dt = (15 T^2 - <c^4>)/3 - s:s/3."""
    gas, times = Gas([(0.5, [2, 3, -1], 1), (0.5, [-2, -3, 1], 1)], 3), np.linspace(0, 24, 9)
    result = daemon.run(maxwellian_job(gas.components, time={"outputs": list(times)}))
    temperature, stress_squared = 1 + 14 / 3, 14 ** 2 * 2 / 3
    forced = stress_squared / 2
    fourth = (15 * temperature ** 2 + forced * np.exp(-times)
              + (gas.moment(4) - 15 * temperature ** 2 - forced) * np.exp(-times / 3))
    assert values(daemon, result["id"], "c^4") == pytest.approx(fourth, rel=5 * ACCURACY)
    assert series(result, "excess_kurtosis") == pytest.approx(fourth / (15 * temperature ** 2) - 1, abs=5 * ACCURACY)


def test_outputs_of_later_stages_are_read_in_their_own_spaces(daemon):
    gas = Gas([(0.5, [2, 3, -1], 1), (0.5, [-2, -3, 1], 1)], 3)
    result = daemon.run(maxwellian_job(gas.components, kernel={"exponent": 1}, time={"outputs": [0, 30]}))
    assert result["stats"]["stages"] > 1
    ends = [gas, Gas([(1, [0, 0, 0], 1 + 14 / 3)], 3)]
    assert values(daemon, result["id"], "c^6") == pytest.approx([end.moment(6) for end in ends], rel=10 * ACCURACY)
    assert series(result, "collision_frequency") == pytest.approx([end.frequency(1) for end in ends], rel=ACCURACY)
    level = 10 * result["error_estimate"]
    assert result["trusted_speed"] == pytest.approx(np.sqrt(-2 * (1 + 14 / 3) * np.log(level)), rel=0.02)

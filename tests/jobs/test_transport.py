"""Real gases and the task `transport`, through the daemon."""

import csv
import io

import numpy as np
import pytest
from scipy.integrate import simpson

import sonine
from physics import maxwellian_job, series

K = 1.380649e-23
HARD_SPHERES = {"exponent": 1}
LENNARD_JONES = {"type": "potential", "potential": {"type": "lennard_jones", "sigma": 1, "epsilon": 1}}
COEFFICIENTS = "viscosity", "conductivity", "diffusion"


def job(temperatures=(1,), **keys):
    return {"task": "transport", "dimension": 3, "temperatures": temperatures, **keys}


def mixture(masses, fractions):
    return [{"name": name, "mass": mass, "fraction": share} for name, mass, share in zip("abc", masses, fractions)]


def record(daemon, *arguments, **keys):
    result = daemon.run(job(*arguments, **keys))
    assert result["warnings"] == []
    return result["transport"][0]


def over_first(found, name):
    return found[name] / found["first_approximation"][name]


@pytest.mark.sanitize
def test_hard_spheres_give_the_viscosity_ratio_and_agree_with_a_sonine_expansion(daemon):
    found = record(daemon, kernel=HARD_SPHERES)
    assert over_first(found, "viscosity") == pytest.approx(1.016034, abs=1e-6)
    assert found["first_approximation"]["viscosity"] == pytest.approx(5 * np.sqrt(np.pi) / 16, rel=1e-12)
    expected = sonine.coefficients([1, 1], [0.5, 0.5], order=7)
    for name in COEFFICIENTS:
        assert found[name] == pytest.approx(expected[name], rel=3e-6)
    assert found["thermal_diffusion_factor"] is None


@pytest.mark.parametrize("masses, fractions", [([3, 1], [0.3, 0.7]), ([1, 2, 0.8], [0.2, 0.5, 0.3])])
def test_a_mixture_of_soft_spheres_agrees_with_a_sonine_expansion(daemon, masses, fractions):
    found = record(daemon, species=mixture(masses, fractions), kernel={"type": "vss", "exponent": 1, "alpha": 1.5})
    expected = sonine.coefficients(masses, fractions, order=6, alpha=1.5)
    if len(masses) > 2:
        expected.update(diffusion=None, thermal_diffusion_factor=None)
    for name, value in expected.items():
        assert found[name] == pytest.approx(value, rel=5e-4 if name == "thermal_diffusion_factor" else 5e-5), name


@pytest.mark.parametrize("dimension, kernel, prandtl", [
    (3, {}, 2 / 3), (2, {}, 1 / 2), (3, {"type": "expression", "b": "sin(theta/2)^-2.5"}, 2 / 3),
    (3, {"type": "potential", "potential": {"type": "inverse_power", "sigma": 1, "epsilon": 1, "power": 4}}, 2 / 3)])
def test_maxwell_molecules_have_their_prandtl_number_at_first_order(daemon, dimension, kernel, prandtl):
    found = record(daemon, dimension=dimension, kernel=kernel)
    assert found["prandtl_number"] == pytest.approx(prandtl, rel=1e-12)
    assert [over_first(found, name) for name in COEFFICIENTS] == pytest.approx([1, 1, 1], rel=1e-12)


@pytest.mark.parametrize("dimension, ratio", [(3, 32 / (9 * np.pi)), (2, 3 * np.pi / 8)])
@pytest.mark.parametrize("accuracy", [1e-4, 1e-5])
def test_a_very_light_trace_is_a_lorentz_gas(daemon, dimension, ratio, accuracy):
    result = daemon.run(job(dimension=dimension, kernel=HARD_SPHERES, species=mixture([1e-10, 1], [0, 1]),
                            solver={"accuracy": accuracy}))
    found = result["transport"][0]
    assert result["error_estimate"] <= accuracy
    assert over_first(found, "diffusion") == pytest.approx(ratio, rel=result["error_estimate"])
    assert found["thermal_diffusion_factor"] == pytest.approx(-0.5, abs=result["error_estimate"])


def test_an_accuracy_that_is_missed_is_reported(daemon):
    result = daemon.run(job(kernel=HARD_SPHERES, species=mixture([1e-10, 1], [0, 1]), solver={"accuracy": 1e-11}))
    assert "converges slowly" in result["warnings"][0]


def test_lennard_jones_gives_the_published_collision_integrals(daemon):
    """Kim and Monroe (2014)."""
    temperatures = np.array([400, 0.3, 1, 2, 10, 100])
    firsts = [found["first_approximation"] for found in
              daemon.run(job(temperatures.tolist(), kernel=LENNARD_JONES, density=2))["transport"]]
    unit = np.sqrt(temperatures / np.pi)
    assert 3 / 16 * unit / [first["diffusion"] for first in firsts] == pytest.approx(
        [0.41418, 2.64997, 1.43979, 1.07541, 0.74224, 0.51676], rel=7e-5)
    assert 5 / 16 * unit / [first["viscosity"] for first in firsts] == pytest.approx(
        [0.47103, 2.84363, 1.59315, 1.17580, 0.82438, 0.58514], rel=7e-5)


@pytest.mark.slow
def test_a_small_anisotropy_relaxes_with_the_viscosity_of_transport(daemon):
    """Green and Kubo: the viscosity is the pressure times the integral of the stress over its first value. Two opposite
    anisotropies cancel the error of first order. At this temperature the first approximation is 0.7% short."""
    temperature = 10
    found = record(daemon, [temperature], kernel=LENNARD_JONES)
    stress = 0
    for excess in (0.03, -0.03):
        gas = [{"density": 1, "temperature": [temperature * (1 + share * excess) for share in (2, -1, -1)]}]
        result = daemon.run(maxwellian_job(gas, kernel=LENNARD_JONES, solver={"accuracy": 1e-5},
                                           time={"end": 5 * found["viscosity"] / temperature, "outputs": 61}))
        tensor, time = series(result, "pressure_tensor"), series(result, "time")
        stress = stress + (tensor[:, 0, 0] - tensor[:, 1, 1]) / excess
    tail = stress[-1] * (time[-1] - time[-2]) / np.log(stress[-2] / stress[-1])
    assert temperature * (simpson(stress, time) + tail) / stress[0] == pytest.approx(found["viscosity"], rel=1e-4)
    assert over_first(found, "viscosity") > 1.005


@pytest.mark.parametrize("algorithm", ["polar", "nufft", "direct", "fourier"])
def test_every_algorithm_takes_a_grazing_singularity(daemon, algorithm):
    """With no dependence on g, the stress of any data decays at the integral of B sin^2(theta) over the circle."""
    gas = [{"density": 1, "temperature": [1.3, 0.7]}]
    result = daemon.run(maxwellian_job(gas, task="collide", kernel={"type": "expression", "b": "sin(theta/2)^-2"},
                                       solver={"algorithm": algorithm, "accuracy": 1e-5}))
    assert result["moments"][0]["momentum_flux"][0][0] == pytest.approx(-0.3 * 4 * np.pi, rel=1e-3)


def test_q_of_a_potential_damps_the_stress_as_the_first_approximation_says(daemon):
    gas = [{"density": 1, "temperature": [2.04, 1.96, 2]}]
    flux = daemon.run(maxwellian_job(gas, task="collide", kernel=LENNARD_JONES))["moments"][0]["momentum_flux"]
    rate = 16 / 5 * np.sqrt(2 * np.pi) * 1.17580
    assert flux[0][0] - flux[1][1] == pytest.approx(-0.08 * rate, rel=1e-3)


@pytest.mark.parametrize("model", ["vhs", "vss"])
def test_the_spheres_of_each_named_gas_give_its_viscosity(daemon, model):
    """Bird's diameters were fitted to these at 273 K, and have three digits."""
    measured = {"He": 1.865, "NEON": 2.975, "ar": 2.117, "Krypton": 2.328, "xe": 2.107, "n2": 1.656, "oxygen": 1.919}
    for name, viscosity in measured.items():
        result = daemon.run(job([273], gas={"name": name, "model": model}))
        found = result["transport"][0]
        assert found["first_approximation"]["viscosity"] == pytest.approx(viscosity * 1e-5, rel=7e-3)
        assert found["density"] == pytest.approx(101325 / (K * 273), rel=1e-12)
        assert ["internal energy" in warning for warning in result["warnings"]] == [True] * (name in ("n2", "oxygen"))


def test_two_gases_combine_by_the_usual_rules_unless_a_pair_is_given(daemon):
    def solve(model, **keys):
        species = [{"name": name, "gas": {"name": name, "model": model}, "fraction": 50} for name in ("Ar", "He")]
        return record(daemon, [273], species=species, density=1e25, solver={"accuracy": 1e-3}, **keys)

    reduced, diameter, omega, alpha = 66.3e-27 * 6.65 / (66.3 + 6.65), 3.205e-10, 0.735, 1.33
    bird = (3 * (alpha + 1) * np.sqrt(2 * np.pi * K * 273 / reduced)
            / (8 * (5 - 2 * omega) * 1e25 * np.pi * diameter ** 2))
    soft = solve("vss")
    assert soft["first_approximation"]["diffusion"] == pytest.approx(bird, rel=1e-10)
    assert soft["thermal_diffusion_factor"] > 0.1
    wider = {"diameter": 2 * diameter, "omega": omega, "alpha": alpha, "reference_temperature": 273}
    assert solve("vss", pairs=[{"between": ["He", "Ar"], "gas": wider}])["first_approximation"][
        "diffusion"] == pytest.approx(soft["first_approximation"]["diffusion"] / 4, rel=1e-10)
    combined = {"type": "lennard_jones", "sigma": (3.542e-10 + 2.551e-10) / 2, "epsilon": np.sqrt(93.3 * 10.22)}
    stated = solve("lennard_jones", pairs=[{"between": ["Ar", "He"], "gas": {"potential": combined}}])
    assert solve("lennard_jones")["diffusion"] == pytest.approx(stated["diffusion"], rel=1e-9)


def test_a_potential_scatters_a_pair_with_its_reduced_mass(daemon):
    """The first approximation to diffusion depends on the masses only through their reduced mass, here 3/4."""
    found = record(daemon, [2], kernel=LENNARD_JONES, species=mixture([1, 3], [0.5, 0.5]), solver={"accuracy": 1e-3})
    assert found["first_approximation"]["diffusion"] == pytest.approx(
        3 / 16 * np.sqrt(2 * 2 / (np.pi * 0.75)) / 1.07541, rel=1e-4)


@pytest.mark.sanitize
def test_the_csv_holds_the_records(daemon):
    result = daemon.run(job([300, 200], gas={"name": "argon"}))
    assert result["units"]["viscosity"] == "Pa s" and result["moments"] == []
    text = daemon.get(f"/v1/jobs/{result['id']}/result", format="csv").body.decode()
    rows = [{name: float(cell) if cell else None for name, cell in row.items()}
            for row in csv.DictReader(io.StringIO(text))]
    for found in result["transport"]:
        found.update({f"first_approximation_{name}": value for name, value in found.pop("first_approximation").items()})
    assert rows == result["transport"]


def potential(**keys):
    return {"gas": {"mass": 6.6e-26, "potential": keys}, "temperatures": [300]}


PAIR = mixture([1, 2], [0.5, 0.5])
UNLIKE = [{"name": "a", "fraction": 1, "gas": {"name": "He"}},
          {"name": "b", "fraction": 1, "gas": {"name": "Ar", "model": "lennard_jones"}}]
COULOMB = {"type": "potential", "potential": {"type": "expression", "u": "1/r"}}
EVOLVING = {"task": "evolve", "temperatures": None, "time": {"end": 1e-9},
            "initial": {"type": "maxwellians", "components": [{"density": 1e20, "temperature": 300}]}}


@pytest.mark.sanitize
@pytest.mark.parametrize("keys, pointer, cause", [
    (potential(type="expression", u="1.67e-5/r"), "/gas/potential/u", "does not fall off fast enough"),
    ({**potential(type="expression", u="1.67e-5/r"), **EVOLVING}, "/gas/potential/u", "Coulomb"),
    (potential(type="inverse_power", sigma=3e-10, epsilon=100, power=1), "/gas/potential/power", "Coulomb"),
    (potential(type="expression", u="-100*(3e-10/r)^6"), "/gas/potential/u", "no repulsive core"),
    (potential(type="expression", u="sqrt(r - 3e-10)*(3e-10/r)^12"), "/gas/potential/u", "not finite"),
    (potential(type="expression", u="480*((3.4/r)^12 - (3.4/r)^6)"), "/gas/potential/u", "angstroms"),
    (potential(type="expression", u="x^-12"), "/gas/potential/u", "unknown name"),
    (potential(type="lennard_jones", sigma=3.4, epsilon=120), "/gas/potential/sigma", "angstroms"),
    (potential(type="lennard_jones", sigma=3.4e-10, epsilon=1.65e-21), "/gas/potential/epsilon", "in K"),
    ({"gas": {"name": "argon", "alpha": 1.4}}, "/gas/alpha", "has its own"),
    ({"gas": {"mass": 6.6e-26, "model": "lennard_jones"}}, "/gas/model", "potential"),
    ({"kernel": {"type": "lennard_jones"}}, "/kernel/type", '"potential"'),
    ({"kernel": LENNARD_JONES, "dimension": 2}, "/kernel/type", "3"),
    ({"temperatures": None}, "/temperatures", "required"),
    ({"temperatures": [300, 0]}, "/temperatures/1", "positive"),
    ({"time": {"end": 1}}, "/time", "no time"),
    ({"solver": {"modes": 16}}, "/solver/modes", "only"),
    ({**EVOLVING, "temperatures": [1]}, "/temperatures", "transport"),
    ({"species": PAIR + PAIR[:1]}, "/species/2/name", "too"),
    ({"species": [PAIR[0], {"name": "b"}]}, "/species/1/fraction", "required"),
    ({"species": [PAIR[0], UNLIKE[1]]}, "/species/1/gas", "every species"),
    ({"species": mixture([1, 2], [0, 0])}, "/species", "above 0"),
    ({"species": UNLIKE}, "/pairs", 'between "a" and "b"'),
    ({"pairs": []}, "/pairs", "species"),
    ({"species": PAIR, "pairs": [{"between": ["a", "c"], "kernel": {}}]}, "/pairs/0/between/1", "no species"),
    ({"species": PAIR, "pairs": [{"between": list(names), "kernel": {}} for names in ("ab", "ba")]},
     "/pairs/1/between", "twice"),
    ({"species": PAIR, "pairs": [{"between": ["a", "b"], "kernel": COULOMB}]},
     "/pairs/0/kernel/potential/u", "fall off"),
])
def test_bad_input_gets_its_place_and_cause(daemon, keys, pointer, cause):
    faults = daemon.post("/v1/jobs", {**job(), **keys}).expect(422).json()["errors"]
    assert [fault["pointer"] for fault in faults] == [pointer]
    assert cause in faults[0]["detail"]

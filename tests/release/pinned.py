"""What is kept of a job's answer, and how today's is compared with the release's."""

import json
import lzma
from pathlib import Path

import numpy as np

FIXTURES = Path(__file__).with_name("fixtures")

# Moments that vanish are compared in the units that the density and the thermal speed give them.
SPEED_POWERS = {"density": 0, "momentum": 1, "energy": 2, "momentum_flux": 2, "pressure_tensor": 2, "energy_flux": 3,
                "heat_flux": 3}


def unpack(name):
    return lzma.decompress((FIXTURES / f"{name}.xz").read_bytes())


def load(name):
    return json.loads(unpack(f"{name}.json"))


def field_queries(result):
    """The first, a middle and the last output, on a coarse grid in the middle of the box, where f is large."""
    low, high = np.array(result["box"]["min"]), np.array(result["box"]["max"])
    # Off centre, so that a mirrored or transposed answer differs.
    grid = {"min": ",".join(map(str, low + 0.27 * (high - low))), "max": ",".join(map(str, low + 0.7 * (high - low))),
            "points": 11 if result["dimension"] == 2 else 6}
    times = [record.get("time", 0) for record in result["moments"]]
    return [{**grid, "time": time} for time in sorted({times[0], times[len(times) // 2], times[-1]})]


def record(daemon, job_id):
    result = daemon.result(job_id)
    return {"result": result,
            "fields": [{"query": query, "answer": daemon.field(job_id, **query).json()}
                       for query in field_queries(result)]}


def field_distance(daemon, job_id, pinned):
    """The largest difference from the release's fields, over their peak."""
    distances = []
    for field in pinned["fields"]:
        expected = np.array(field["answer"]["values"])
        values = daemon.field(job_id, **field["query"]).json()["values"]
        distances.append(np.abs(values - expected).max() / np.abs(expected).max())
    return np.max(distances)


def moment_distance(result, pinned):
    """The largest difference from the release's moments, each in its natural unit."""
    first, mass = pinned["result"]["moments"][0], pinned["result"]["particle_mass"]
    if result["task"] == "collide":
        units = dict.fromkeys(SPEED_POWERS, 1)  # the pinned ones have unit density and temperature
    else:
        density, speed = first["density"], np.sqrt(2 * first["energy"] / (mass * first["density"]))
        units = {key: (mass if power else 1) * density * speed ** power for key, power in SPEED_POWERS.items()}
        units.update(velocity=speed, temperature=first["temperature"], entropy=density)
    distances = []
    for today, then in zip(result["moments"], pinned["result"]["moments"], strict=True):
        assert today.get("time") == then.get("time")
        distances += [np.abs(np.subtract(today[key], then[key])).max() / unit
                      for key, unit in units.items() if then.get(key) is not None]
    return np.max(distances)


def assert_same_answer(daemon, result, pinned):
    """Where today's solver chooses its own resolution, the two answers each have their own error."""
    then = pinned["result"]
    bound = min(then["solver"]["accuracy"], result["error_estimate"] + then["error_estimate"])
    assert field_distance(daemon, result["id"], pinned) < bound
    assert moment_distance(result, pinned) < bound
    assert result["warnings"] == then["warnings"]


def differences(today, then, place=""):
    """The places where a document lacks or changes what the release's had. New keys are no change."""
    if isinstance(then, dict) and isinstance(today, dict):
        return [found for key in then
                for found in differences(today.get(key, "is missing"), then[key], f"{place}/{key}")]
    if isinstance(then, list) and isinstance(today, list) and len(today) == len(then):
        return [found for index, pair in enumerate(zip(today, then))
                for found in differences(*pair, f"{place}/{index}")]
    if isinstance(then, float) and isinstance(today, (int, float)) and abs(today - then) <= 1e-14 * abs(then):
        return []
    return [] if today == then else [f"{place}: {today!r}, not {then!r}"]

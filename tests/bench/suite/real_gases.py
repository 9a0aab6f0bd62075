"""Potentials and transport coefficients: their cost as ratios of processor times, and a comparison of models."""

import json
import math
from typing import Any, Sequence

import numpy as np
from support.programs import ROOT, program
from support.release import COMMIT

from suite.against_release import WHOLE_JOBS, mixture, processor_seconds, solvers
from suite.jobs import Json
from suite.report import Session, duration, panels, table

MOST_TRANSPORT_RATIO, MOST_POTENTIAL_RATIO = 0.1, 3
ROUNDS = 3
AB_INITIO = json.loads((ROOT / "protocol/examples/argon-ab-initio.json").read_text())["gas"]


def argon_as(model: str) -> Json:
    return {"name": "argon", "model": model}


def least_seconds(session: Session, runs: Sequence[tuple[str, Json]]) -> list[float]:
    """For each solver and job. They take turns, and disturbances only ever add time."""
    least = [math.inf] * len(runs)
    for _ in range(1 if session.quick else ROUNDS):
        least = [min(seconds, processor_seconds(*run)) for seconds, run in zip(least, runs)]
    return least


def transport(session: Session) -> None:
    """One temperature of `transport`, as a whole process, beside the release's oblique beams in 3D."""
    def pair(first: Json, second: Json) -> Json:
        return {"species": [{"name": name, "fraction": 0.5, **keys} for name, keys in zip("ab", (first, second))]}

    cases = {"Argon, VSS": {"gas": argon_as("vss")},
             "Argon, Lennard-Jones": {"gas": argon_as("lennard_jones")},
             "Argon, ab initio": {"gas": AB_INITIO},
             "Helium and argon, Lennard-Jones": pair({"gas": {"name": "helium", "model": "lennard_jones"}},
                                                     {"gas": argon_as("lennard_jones")}),
             "Hard spheres, mass ratio 1e6": {**pair({"mass": 1e-6}, {}), "kernel": {"exponent": 1}}}
    released, today = solvers(session)
    baseline, *times = least_seconds(session, [(released, WHOLE_JOBS["3D oblique beams"])] + [
        (today, {"task": "transport", "dimension": 3, "temperatures": [300], **keys}) for keys in cases.values()])
    table(f"One temperature, beside {duration(baseline)} for the beams at {COMMIT}", ["Case", "Time", "Ratio", ""],
          ([name, duration(seconds), f"{seconds / baseline:.4f}",
            session.verdict(seconds <= MOST_TRANSPORT_RATIO * baseline)] for name, seconds in zip(cases, times)))


def argon_beams(speed: float, gas: Json, **time: Any) -> Json:
    job = mixture((5e20, [speed, 0, 0], 300), (5e20, [-speed, 0, 0], 300), gas=gas, time=time)
    return {**job, "kernel": None}


def beams(session: Session) -> None:
    """Two beams of argon at 300 K, as Lennard-Jones atoms and as soft spheres, for two lifetimes of the stress."""
    def row(speed: float) -> list[str]:
        spheres, potential = least_seconds(session, [
            (program("boltz-solve"), argon_beams(speed, argon_as(model), end=6e-3 / speed))
            for model in ("vss", "lennard_jones")])
        return [f"{speed} m/s", duration(spheres), duration(potential), f"{potential / spheres:.2f}",
                session.verdict(potential <= MOST_POTENTIAL_RATIO * spheres)]
    table("Two beams", ["Speed of each", "VSS", "Lennard-Jones", "Ratio", ""],
          map(row, [375, 800][:1 if session.quick else None]))


def argon(session: Session) -> None:
    """Plots the relaxation of two argon beams under VHS, VSS, Lennard-Jones and the ab initio potential."""
    models = {"ab initio potential": (AB_INITIO, "#000000", "-"),
              "Lennard-Jones": (argon_as("lennard_jones"), "#009e73", "-"),
              "VHS": (argon_as("vhs"), "#0072b2", "-"), "VSS": (argon_as("vss"), "#d55e00", "--")}
    figure, (decay, ratio) = panels(["Two argon beams at ±1000 m/s", "Over the ab initio potential's"], "t (µs)",
                                    "$P_{xx} - P_{yy}$ (Pa)")
    stresses = []
    for name, (gas, colour, style) in models.items():
        records = session.daemon.run(argon_beams(1000, gas, end=8e-6, outputs=41))["moments"]
        times = [record["time"] * 1e6 for record in records]
        tensors = np.array([record["pressure_tensor"] for record in records])
        stresses.append(tensors[:, 0, 0] - tensors[:, 1, 1])
        decay.plot(times, stresses[-1], style, color=colour, label=name)
        ratio.plot(times, stresses[-1] / stresses[0], style, color=colour)
    for panel in (decay, ratio):
        panel.set(yscale="linear")
    decay.legend()
    table("The stress after 8 µs", ["Model", "Pa"],
          ([name, f"{stress[-1]:.3g}"] for name, stress in zip(models, stresses)))
    session.save(figure, "argon-models.png")

"""Inelastic and driven gases: errors against exact moments, cost as ratios of processor times, and tails."""

import driven_jobs
import moment_laws
import numpy as np
from physics import example, field
from support.release import COMMIT

from suite.against_release import WHOLE_JOBS, solvers
from suite.real_gases import least_seconds
from suite.report import Session, duration, panels, table
from suite.solving import solve_alone

# Seeds below 200 were in view while the solver was tuned.
SEEDS = range(200, 230)
MOST_TIMES = {"granular-cooling": 0.25, "heat-bath": 0.25, "shear-flow": 2}


def laws(session: Session) -> None:
    """Random jobs of Maxwell molecules, with any species, restitution and driving, against their exact moments."""
    rows = []
    for seed in SEEDS[:2] if session.quick else SEEDS:
        job = driven_jobs.random_job(seed)
        result, accuracy = solve_alone(job), job["solver"]["accuracy"] or 1e-4
        error = moment_laws.errors(job, result)["moments"]
        rows.append([error / accuracy, error / result["moment_error_estimate"],
                     any("estimated error" in warning for warning in result["warnings"]), result["processor_seconds"]])
    errors, shares, warned, seconds = np.array(rows).T
    silent = int(np.sum((errors > 1) & (warned == 0)))
    table("Errors of the moments",
          ["Jobs", "Within the accuracy", "Warned", "Missed in silence", "Most over the estimate", "Median time",
           "Longest", ""],
          [[len(rows), int(np.sum(errors <= 1)), int(warned.sum()), silent, f"{shares.max():.2f}",
            duration(np.median(seconds)), duration(seconds.max()), session.verdict(silent == 0)]])


def speed(session: Session) -> None:
    """The three examples, and harder shear, beside the release's oblique beams in 3D."""
    jobs = {name: example(name) for name in MOST_TIMES}
    jobs["Maxwell molecules, shear rate 0.3"] = driven_jobs.driven(3, 20, shear_rate=0.3, thermostat=True)
    jobs["Maxwell molecules, shear rate 1"] = driven_jobs.driven(3, 20, shear_rate=1, thermostat=True)
    jobs["Hard spheres, restitution 0.8, shear rate 0.5"] = driven_jobs.driven(3, 20, None, 1, 0.8, shear_rate=0.5)
    released, today = solvers(session)
    baseline, *times = least_seconds(session, [(released, WHOLE_JOBS["3D oblique beams"]),
                                               *((today, job) for job in jobs.values())])
    table(f"Whole runs, beside {duration(baseline)} for the beams at {COMMIT}", ["Case", "Time", "Ratio", ""],
          ([name, duration(seconds), f"{seconds / baseline:.2f}",
            session.verdict(seconds <= MOST_TIMES.get(name, MOST_TIMES["shear-flow"]) * baseline)]
           for name, seconds in zip(jobs, times)))


def tails(session: Session) -> None:
    """The last f of each example along lines through its middle, beside the Maxwellian of its temperature."""
    titles = {"granular-cooling": "Free cooling", "heat-bath": "Heat bath", "shear-flow": "Shear"}
    figure, plots = panels(list(titles.values()), "speed, in thermal speeds", "f, in thermal units")
    speeds = np.linspace(0, 10, 101)
    for name, plot in zip(titles, plots):
        result = session.daemon.run(example(name))
        speed = np.sqrt(result["moments"][-1]["temperature"])
        plane = speed ** 3 * field(session.daemon, result["id"], vz=0, min=-10 * speed, max=10 * speed, points=201)
        plane, middle, steps = plane.reshape(201, 201), 100, np.arange(101)
        lines = {"f": (speeds, plane[middle:, middle])} if name != "shear-flow" else {
            "along vx = -vy": (speeds * np.sqrt(2), plane[middle + steps, middle - steps]),
            "along vx = vy": (speeds * np.sqrt(2), plane[middle + steps, middle + steps])}
        floor = result["error_estimate"] * plane.max() / 10
        for label, (along, values) in lines.items():
            shown = np.cumprod(values > floor).astype(bool)
            plot.plot(along[shown], values[shown], label=label)
        plot.plot(speeds, np.exp(-speeds ** 2 / 2) / (2 * np.pi) ** 1.5, "k--", linewidth=1, label="Maxwellian")
        plot.set(xlim=(0, 9), ylim=(3e-8, 0.2))
        plot.legend()
    session.save(figure, "driven-tails.png")

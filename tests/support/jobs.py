"""The cheapest jobs that show how the service behaves."""

TRIVIAL = {"task": "collide", "dimension": 2, "initial": {"type": "bkw", "time": 2}, "solver": {"modes": 8}}

LOPSIDED = {"type": "maxwellians", "components": [
    {"density": 0.7, "velocity": [0.5, -0.2], "temperature": [1.0, 1.4]},
    {"density": 0.3, "velocity": [-1.0, 0.4], "temperature": 0.8}]}

LOPSIDED_3D = {"type": "maxwellians", "components": [
    {"density": 0.7, "velocity": [0.5, -0.2, 0.1], "temperature": [1.0, 1.4, 0.9]},
    {"density": 0.3, "velocity": [-1.0, 0.4, 0.3], "temperature": 0.8}]}

# Its one evaluation takes minutes.
ONE_LONG_EVALUATION = {"task": "collide", "dimension": 3, "initial": LOPSIDED_3D,
                       "solver": {"algorithm": "nufft", "modes": 28, "directions": 302, "nufft_tolerance": 1e-12}}


def evolution(steps, outputs=5):
    """Takes about a millisecond a step."""
    return {"dimension": 2, "initial": LOPSIDED, "time": {"end": 1, "step": 1 / steps, "outputs": outputs},
            "solver": {"algorithm": "nufft", "modes": 10, "directions": 8, "nufft_tolerance": 1e-4}}


# Runs for many minutes, with outputs at its very start.
ENDLESS = evolution(10**6, outputs=[0, 1e-5, 2e-5, 1])

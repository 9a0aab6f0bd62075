"""A job as people type it, or as their tools write it, gives the result of the clean one."""

import json
import subprocess

import pytest

from support.jobs import TRIVIAL
from support.programs import program

COMPONENT = {"density": 2, "velocity": [0.5, -0.3], "temperature": [1, 1.3]}
CLEAN = {"task": "collide", "dimension": 2, "initial": {"type": "maxwellians", "components": [COMPONENT]},
         "kernel": {"type": "vhs"}, "solver": {"algorithm": "polar", "mapping": "algebraic", "modes": 8}}


def test_choices_in_any_case_and_a_lone_component(daemon):
    typed = {**CLEAN, "task": "Collide", "initial": {"type": "MAXWELLIANS", "components": COMPONENT},
             "kernel": {"type": "VHS"}, "solver": {"algorithm": "Polar", "mapping": "Algebraic", "modes": 8}}
    clean, result = daemon.run(CLEAN), daemon.run(typed)
    assert (result["moments"], result["solver"]) == (clean["moments"], clean["solver"])
    assert result["id"] in [job["id"] for job in daemon.get("/v1/jobs", state="Succeeded").expect(200).json()["jobs"]]
    assert daemon.field(result["id"], format="CSV", marginal="VY", points=3).body.startswith(b"vx,f")


def test_a_fault_in_a_lone_component_points_into_the_job_as_sent(daemon):
    job = {**CLEAN, "initial": {"type": "maxwellians", "components": {**COMPONENT, "density": -1}}}
    assert daemon.post("/v1/jobs", job).expect(422).json()["errors"][0]["pointer"] == "/initial/components/density"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_programs_read_comments_and_trailing_commas(daemon, tmp_path, encoding):
    path = tmp_path / "job.json"
    path.write_text(f"// BKW\n{json.dumps(TRIVIAL)[:-1]}, /* the last key */\n}} # done\n", encoding)
    expected = daemon.run(TRIVIAL)["solver"]
    for command in [program("boltz-solve"), path], [program("boltz"), "run", "--json", "--url", daemon.url, path]:
        assert json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["solver"] == expected

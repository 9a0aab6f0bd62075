"""Species on the command line: their files, their columns and their fields."""

import csv
import io

import numpy as np
import pytest

GRID = {"type": "grid", "min": -6, "max": 6}
JOB = {"dimension": 2, "time": {"end": 0.1, "outputs": 2}, "solver": {"accuracy": 1e-2},
       "species": [{"name": "a,b", "initial": GRID}, {"name": "c", "mass": 3, "initial": {**GRID, "file": "heavy"}}]}
FILES = ["--data", "light.npy", "--data", "heavy=heavy.npy"]


@pytest.fixture
def boltz(boltz):
    """With two Maxwellians as files."""
    axis = np.linspace(-6, 6, 49)
    for name, variance in (("light", 1), ("heavy", 0.5)):
        line = np.exp(-axis ** 2 / (2 * variance)) / np.sqrt(2 * np.pi * variance)
        np.save(boltz.folder / name, np.outer(line, line))
    boltz.write("job.json", JOB)
    return boltz


def test_each_species_has_its_file_its_table_and_its_field(boltz):
    job_id = boltz.submit("job.json", *FILES)
    boltz("wait", job_id)
    assert "a,b" in boltz("result", job_id)
    at_centre = ["field", job_id, "--time", "0", "--min=-1", "--max", "1", "--points", "3"]
    assert boltz.json(*at_centre, "--species", "c")["values"][4] == pytest.approx(1 / np.pi, 1e-2)
    assert '"a,b", "c"' in boltz(*at_centre, status=1)


def test_a_sweep_has_columns_for_each_species(boltz):
    rows = list(csv.DictReader(io.StringIO(boltz("sweep", "job.json", *FILES, "--vary", "species.1.mass=2,4"))))
    assert [float(row["temperature[c]"]) for row in rows[::2]] == pytest.approx([1, 2], 1e-5)
    assert float(rows[0]["temperature[a,b]"]) == pytest.approx(1, 1e-5)

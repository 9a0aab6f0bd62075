"""A first job that is written from memory gets told what to write."""

import json
import re

import pytest

from support.jobs import TRIVIAL

pytestmark = pytest.mark.sanitize


@pytest.mark.parametrize("kernel, expected", [
    ({"type": "hard_sphere"}, {"exponent": 1}), ("Hard spheres", {"exponent": 1}), ({"type": "HS"}, {"exponent": 1}),
    ({"type": "maxwell-molecules"}, {"exponent": 0}), ({"type": "variable_hard_sphere"}, {"type": "vhs"}),
])
def test_a_kernel_by_name(daemon, kernel, expected):
    (fault,) = daemon.post("/v1/jobs", {**TRIVIAL, "kernel": kernel}).expect(422).json()["errors"]
    suggested = json.loads(re.search(r'"kernel": (\{.*\})', fault["detail"])[1])
    assert fault["pointer"].startswith("/kernel") and expected.items() <= suggested.items()
    daemon.run({**TRIVIAL, "kernel": suggested})


@pytest.mark.parametrize("text", ["dimension: 2\ntime:\n  end: 5\n", "# a job\n---\nname: x\n", "time:\r\n  end: 5\r\n",
                                  "dimension = 2\n[time]\nend = 5\n"])
def test_yaml_and_toml(daemon, text):
    assert "YAML or TOML" in daemon.post("/v1/jobs", text).expect(400).json()["detail"]

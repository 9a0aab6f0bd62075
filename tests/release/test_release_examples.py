"""The release's examples give the release's results."""

import json

import pytest

from pinned import assert_same_answer, field_distance, load, moment_distance

EXAMPLES, REPEATED = load("examples"), load("repeated")


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_gives_the_released_result(daemon, name):
    pinned = EXAMPLES[name]
    result, then = daemon.run(pinned["request"], pinned["data"]), pinned["result"]
    assert_same_answer(daemon, result, pinned)
    assert (result["units"] is None) == (then["units"] is None)
    assert result.keys() >= then.keys() and result["stats"].keys() >= then["stats"].keys()


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_released_resolution_gives_it_to_well_within_the_accuracy(daemon, name):
    pinned = REPEATED[name]
    result, echoed = daemon.run(pinned["request"], pinned["data"]), json.loads(pinned["request"])["solver"]
    assert all(result["solver"][key] == echoed[key] for key in ("algorithm", "modes", "scale", "centre"))
    assert field_distance(daemon, result["id"], pinned) < echoed["accuracy"] / 10
    assert moment_distance(result, pinned) < echoed["accuracy"] / 10

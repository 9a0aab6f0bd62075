"""The release's examples give the release's results, to well within their accuracy."""

import pytest

from pinned import field_distance, load, moment_distance

EXAMPLES = load("examples")


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_gives_the_released_result(daemon, name):
    pinned = EXAMPLES[name]
    result, then = daemon.run(pinned["request"], pinned["data"]), pinned["result"]
    bound = then["solver"]["accuracy"] / 10
    assert field_distance(daemon, result["id"], pinned) < bound
    assert moment_distance(result, pinned) < bound
    assert result["error_estimate"] == pytest.approx(then["error_estimate"], rel=0.5)
    assert (result["warnings"], result["units"] is None) == (then["warnings"], then["units"] is None)
    assert result.keys() >= then.keys() and result["stats"].keys() >= then["stats"].keys()

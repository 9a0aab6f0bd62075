"""The faults of tests/faults/run still fit the source. That command shows that they are caught."""

import pytest

from planted import FAULTS, patched
from support.programs import ROOT


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_can_be_planted(fault):
    path, text = patched(fault, ROOT)
    assert text != path.read_text()

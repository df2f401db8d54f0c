"""The same programs give the same results under both imports. z3 is tried if it is installed."""

import pytest
from programs import PROGRAMS


@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.parametrize("module", ["bezout", "z3"])
def test_program(module, name):
    program, expected = PROGRAMS[name]
    assert program(__import__(module) if module == "bezout" else pytest.importorskip(module)) == expected

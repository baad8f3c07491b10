"""A slice of scripts/simulate."""

from collections import Counter

import pytest
from simulator import SCENARIOS, tally


@pytest.mark.parametrize("name", SCENARIOS)
@pytest.mark.parametrize("time_offset", [0, "auto"])
def test_nothing_is_wrong_and_little_is_missed(name, time_offset):
    edits = SCENARIOS[name]
    seeds = range(40 if edits is None else 3)
    counts = sum((tally(seed, edits, time_offset) for seed in seeds), Counter())
    missed = counts["missed"] - (0 if time_offset else counts["beyond tolerance"])
    assert counts["right"] + counts["missed"] > 200
    assert counts["wrong"] == 0
    assert missed <= 2 + 0.003 * counts["right"]

"""The shared layouts that labs have, each against its stated result."""

import json
import re
from collections import Counter

import numpy as np
import pytest

from emg_driver.formats import ReadOptions, read_contents, read_recording
from emg_runtime.errors import UserError
from public_data import SHARED

CASES = SHARED / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text()) if CASES.is_dir() else {}


@pytest.mark.skipif(not EXPECTED, reason=f"the cases are not in {CASES}; set MYOROS_SHARED")
@pytest.mark.parametrize("name", EXPECTED)
def test_case(name):
    case = EXPECTED[name]
    flags = {key[2:]: it for key, it in zip(case["flags"][::2], case["flags"][1::2], strict=True)}
    options = ReadOptions(**flags | {"rate": float(flags.get("rate", 0)) or None})
    paths = [CASES / it for it in case["paths"]]
    if "says" in case:
        try:
            said = " ".join(read_contents(paths[0], options).notes)
        except UserError as error:
            said = str(error).replace(str(paths[0]), "")
        assert re.search(case["says"], said)
        return
    recordings = [read_recording(path, options) for path in paths]
    samples = np.concatenate([it.samples for it in recordings])
    assert samples.shape == (case["samples"], case["channels"])
    assert {it.stream.rate for it in recordings} == {case["rate"]}
    assert sum(len(it.gaps) for it in recordings) == case.get("gaps", 0)
    spread = samples.std(axis=0, dtype=float)
    np.testing.assert_allclose(spread / spread.max(), case["spread"], atol=0.002)
    counts = Counter()
    for start, stop, cue in (hold for it in recordings for hold in it.holds()):
        counts[cue.name] += stop - start
    if case.get("any_names"):
        assert sorted(counts.values()) == sorted(case["labels"].values())
    else:
        assert dict(counts) == pytest.approx(case["labels"], abs=case.get("tolerance", 0))

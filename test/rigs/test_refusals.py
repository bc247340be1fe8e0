"""Bad input to a command gets one paragraph, and exit code 2."""

import numpy as np
import pytest

from harness import myoros


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("inspect missing.npz", "does not exist"),
        ("inspect broken.npz", "damaged"),
        ("train bare.csv -o p", "--rate"),
        ("train bare.csv -o p --rate 1000", "no labels"),
        ("run nonesuch", "ubhand"),
        ("run ubhand --source radio", "replay"),
        ("run ubhand --source replay:bare.csv --rate 1000", "--profile"),
        ("run ubhand --profile bare.csv", "no myoros profile"),
        ("run ubhand --record bare.csv", "never replaced"),
        ("run ubhand --set nobody.x=1", "no node 'nobody'"),
        ("run ubhand --headless --source topic --set grasp_fsm.lw=1", "no parameter 'lw'"),
        ("run ubhand --source topic --set grasp_fsm.select=fist=hook", "'hook'"),
        ("run ubhand --headless --source topic --speed -1", "from 0"),
    ],
)
def test_bad_input_gets_one_paragraph_and_exit_2(bench, arguments, message):
    (bench.folder / "broken.npz").write_bytes(b"PK\x03\x04 cut off")
    np.savetxt(
        bench.folder / "bare.csv", np.random.default_rng(0).normal(size=(500, 2)), delimiter=","
    )
    error = myoros(*arguments.split(), code=2, cwd=bench.folder, env=bench.env).stderr
    assert message in error and len(error.strip().splitlines()) == 1

"""A failing electrode, in the running rig."""

from dataclasses import replace

import numpy as np

from electrode_faults import with_fault
from emg_processing.decoding.pipeline import decide
from harness import save_npz, wait_for


def test_the_rig_names_the_electrode_and_decides_as_offline(
    bench, profile, profile_path, performance
):
    first = replace(performance, samples=performance.samples[:6000])
    spoilt = with_fault(with_fault(first, "zeros", [2], 1500), "zeros", [0, 5], 5000)
    path = save_npz(bench.folder / "spoilt.npz", spoilt)
    probe = bench.probe("emg/quality", "emg/gesture", "emg/drives", "diagnostics", "hand/command")
    bench.run("ubhand", "--source", f"replay:{path}", "--profile", profile_path, "--unit", "V")
    wait_for(lambda: probe.heard["emg/gesture"][-1].tick.sample == 5999, "the last gesture")
    offline = {it.moment.sample: it for it in decide(spoilt, profile)}
    for gesture in probe.heard["emg/gesture"]:
        assert (
            list(gesture.scores) == np.float32(offline[gesture.tick.sample].verdict.scores).tolist()
        )
    for drives in probe.heard["emg/drives"]:
        assert (drives.flexor, drives.extensor) == offline[drives.tick.sample].drives
    seen = {(it.problem, it.usable) for it in probe.heard["emg/quality"]}
    assert {("channel 3 is flat", True), ("channels 1, 3, 6 are flat", False)} <= seen
    lines = {line.message for array in probe.heard["diagnostics"] for line in array.status}
    assert "Channel 3 is flat, and is left out. Check its lead and its connector." in lines
    assert any(it.holding and it.tick.sample > 5000 for it in probe.heard["hand/command"])

# %% [markdown]
# # myoros from Python
# Run this file, or open it as a notebook in VS Code, Spyder or Jupytext. Its signals are simulated,
# so its figures say nothing about people. For your own: `myoros.read_recording("file.csv")`.

# %%
import tempfile
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np

import myoros

wearer = myoros.SimulatedWearer("seed=1")
calibration = wearer.perform("meattini", take=1)
print(f"Simulated: {calibration.stream}; classes {', '.join(calibration.classes)}")

# %% Train a profile, and keep it in a file that `myoros run --profile` takes.
with tempfile.TemporaryDirectory() as folder:
    myoros.train([calibration]).save(Path(folder, "me.profile"))
    profile = myoros.Profile.load(Path(folder, "me.profile"))

# %% Test it on another take.
later = wearer.perform("meattini", take=2)
print(f"Accuracy on a later simulated take: {myoros.evaluate([later], profile).accuracy:.0%}")

# %% Decode a recording as the live rig would, down to the grasp and its closure.
grasps = [grasp for _, grasp in myoros.decode(wearer.perform("grasps", take=3), profile)]
for state, steps in groupby(grasps, lambda grasp: grasp.state):
    if state != "selecting":
        print(f"Grasp {state}, closed to {max(step.sigma for step in steps):.1f}")

# %% Decode blocks as they come. How they are cut changes nothing.
pipeline, accepted = myoros.Pipeline(profile, later.stream), []
for first in range(0, 6000, 40):
    decisions = pipeline.process(myoros.Block(later.samples[first : first + 40]), first)
    accepted += [decision.verdict.accepted for decision in decisions if decision.verdict.accepted]
print("Accepted:", " then ".join(name for name, _ in groupby(accepted)))

# %% Turn the band by two electrodes, and adapt on two seconds of one gesture.
takes = [wearer.perform("meattini", take) for take in (4, 5)]
turned, rest = (replace(it, samples=np.roll(it.samples, 2, axis=1)) for it in takes)
start = next(start for start, _, cue in turned.holds() if cue.name == "open") + 500
shown = replace(
    turned, samples=turned.samples[start : start + 2000], cues=[(0, myoros.Cue("open"))]
)
adaptation = myoros.adapt(shown, profile)
print(adaptation.summary(), adaptation.warning())
for name, each in [("before", profile), ("after", adaptation.profile)]:
    print(f"Turned band, {name} adapting: {myoros.evaluate([rest], each).accuracy:.0%}")

"""Compares feature sets and models: `python comparison.py RECORDING...`.

With no recording it uses the simulated wearer, whose figures say nothing about people.
"""

import sys

from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import myoros

wearer = myoros.SimulatedWearer("", myoros.ReadOptions(rate=200, channels="8"))
recordings = sys.argv[1:] or [wearer.perform("quick")]
models = ["lda", make_pipeline(StandardScaler(), LogisticRegression())]
methods = [myoros.custom(it, features) for features in ("hudgins", "tdar", "ls4") for it in models]
print(myoros.compare(recordings, methods))

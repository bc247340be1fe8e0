"""The newest burst with its three fits, and what was made of it."""

from typing import Any

import numpy as np

from emg_dashboard.feed import Feed
from emg_dashboard.gestures import spoken
from emg_dashboard.view import Card, note
from emg_dashboard.widgets.colours import BLUE, GOOD, GREY, ORANGE
from emg_dashboard.widgets.meters import Meter, Meters
from emg_dashboard.widgets.plot import Plot, Series

_CURVES = [("exponential", BLUE), ("Gaussian", ORANGE), ("rational", GOOD)]
_MOST_POINTS = 200


def build(rig: Feed) -> None:
    plot, meters = Plot("seconds", "share of the peak", 760, 200), Meters()
    verdict = note("Make a burst, then relax.")

    def show(burst: Any) -> None:
        envelope = np.asarray(burst.envelope, float)
        peak, shown = max(envelope.max(), 1e-30), slice(0, None, len(envelope) // _MOST_POINTS + 1)
        seconds = np.arange(len(envelope))[shown] / burst.rate
        fits = np.reshape(burst.fits, (-1, len(envelope))) / peak
        scores = list(burst.r_squared)
        series = [Series("burst", seconds, envelope[shown] / peak, GREY)]
        series += [
            Series(name, seconds, fit[shown], colour, score < max(scores))
            for (name, colour), fit, score in zip(_CURVES, fits, scores, strict=False)
        ]
        plot.show(series, y_range=(0, 1.1))
        meters.show(
            Meter(f"{name} R²", score, f"{score:.3f}", colour, score == max(scores))
            for (name, colour), score in zip(_CURVES, scores, strict=False)
        )
        verdict.set_text(
            f"Rejected: {burst.rejection}."
            if burst.rejection
            else f"Accepted as “{spoken(burst.name)}”."
        )

    plot.show([], (0, 2), (0, 1.1))
    rig.watch("emg/burst", show, rate=5)


VIEWS = [Card("Burst", build, needs=["emg/burst"], order=15, width=2)]

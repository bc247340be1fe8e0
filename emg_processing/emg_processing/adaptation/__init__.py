"""A few seconds of a gesture in place of a calibration."""

from emg_processing.adaptation.adapting import adapt, adapt_to_donors, first_gesture, gather_donors
from emg_processing.adaptation.confirming import confirms, next_gesture
from emg_processing.adaptation.result import Adaptation

__all__ = [
    "Adaptation",
    "adapt",
    "adapt_to_donors",
    "confirms",
    "first_gesture",
    "gather_donors",
    "next_gesture",
]

"""What an adaptation found."""

from dataclasses import dataclass, field

from emg_processing.profile import Profile

SURE = 0.8  # Under this confidence, another gesture is asked for, and no robot runs on it.


@dataclass(frozen=True)
class Adaptation:
    profile: Profile
    rotation: float  # Degrees that the muscles moved towards higher channels, after mirroring.
    mirrored: bool  # The channels run the other way round the arm.
    gain: float  # Of the amplitude. A short recording cannot tell it from effort.
    confidence: float  # From 0 to 1: that the new profile decodes the wearer.
    add: str = ""  # The gesture to record as well. Empty if none is needed, or none is left.
    donors: dict[str, float] = field(default_factory=dict)  # The weight of each.
    notes: tuple[str, ...] = ()

    def summary(self) -> str:
        turned = f"turned {self.rotation:+.0f}°" if self.rotation else "not turned"
        compared = "the donors'" if self.donors else "before"
        return (
            f"Compared with {compared}, the band is {turned} and "
            f"{'' if self.mirrored else 'not '}mirrored, with a gain of {self.gain:.2f}. "
            f"Confidence {self.confidence:.0%}."
        )

    def warning(self) -> str:
        """Empty if the adaptation is sure."""
        if self.add:
            return (
                "The recording is ambiguous about how the band sits, or which gesture was made. "
                f"Add 2 s of {self.add} to it, and adapt again."
            )
        if self.confidence < SURE:
            return (
                "The recording does not show clearly how the band sits. Check the electrodes and "
                "the labels, or calibrate afresh."
            )
        return ""

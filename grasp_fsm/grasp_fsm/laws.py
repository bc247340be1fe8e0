"""Closure σ and stiffness ξ from the flexor and extensor drives, all from 0 to 1."""

from collections.abc import Sequence

_SPAN = 0.5  # Full speed comes this far past the dead band, so a tired arm still closes the hand.
UNSURE = 0.5  # The confidence from which a new class starts.
_SURE, _CONFIDENCE_SECONDS = 0.72, 0.2
_LIGHT_EFFORT, _LIGHT_DISCOUNT = 0.3, 0.3


def clip(value: float) -> float:
    return min(max(value, 0.0), 1.0)


def stiffness(flexor: float, extensor: float) -> float:
    return clip((flexor + extensor) / 2)


def published_closure(flexor: float, extensor: float) -> float:
    """Meattini's equation 9, with the signs and offset that give its stated range."""
    return clip(0.5 + (flexor - extensor) / 2)


def closure_rate(flexor: float, extensor: float, deadband: float) -> float:
    """The incremental law, from −1 to 1. Rest holds, and so does co-contraction."""
    # Nobody co-contracts evenly, so the band widens with the shared effort.
    band = deadband + 0.5 * min(flexor, extensor)
    excess = clip((abs(flexor - extensor) - band) / _SPAN)
    return excess if flexor > extensor else -excess


def sureness(scores: Sequence[float]) -> float:
    """How far a window's best class can be trusted, from 0 to 1.

    What goes to no class counts fully against it, and what goes to another taught class by half.
    """
    return float(max(scores, default=0.0) + sum(scores)) / 2


def mean_confidence(before: float, confidence: float, seconds: float) -> float:
    return before + (confidence - before) * min(seconds / _CONFIDENCE_SECONDS, 1.0)


def needed_confidence(effort: float) -> float:
    """For a gesture to move σ. A light one lies close to rest, so no decoder is as sure of it."""
    return _SURE - _LIGHT_DISCOUNT * max(1 - effort / _LIGHT_EFFORT, 0.0)

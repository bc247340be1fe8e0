"""Kim et al.'s parameter transfer: one ulnar deviation turns a donor's reference sources."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emg_processing.adaptation.bank import Bank
from emg_processing.adaptation.result import SURE, Adaptation
from emg_processing.learning.examples import Repetition, read_repetitions
from emg_processing.learning.repetitions import latest_repetitions
from emg_processing.methods.kim import model as kim
from emg_processing.methods.kim.muscle_sources import rotation_errors
from emg_processing.profile import Drives, Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording, is_rest

_ANGLES = np.arange(-178.0, 181.0, 2.0)
_NEAR = 45.0  # Degrees: from the IMU's guess, and from the best angle to its rivals.


def from_profile(recording: Recording, donor: Profile, names: Sequence[str]) -> Adaptation:
    """As published, it corrects the rotation and the noise, but neither mirroring nor gain."""
    model, holds = donor.model, _holds(recording, donor)
    patterns = {
        name.casefold(): it for name, it in zip(donor.classes, model["patterns"], strict=True)
    }
    patterns |= {name: pattern for name in kim.ULNAR for pattern in model["ulnar"]}
    noise = kim.largest_rest(holds)
    notes: tuple[str, ...] = ()
    if noise is None:
        noise = np.tile(np.median(model["noise"], axis=0), (len(model["noise"]), 1))
        notes = ("The recording has no rest, so the donor's noise is subtracted.",)
    errors = _errors(recording, holds, patterns, noise)
    allowed = _near_guess(model["roll"], kim.roll_of(recording))
    best = int(np.where(allowed, errors, np.inf).argmin())
    angle = float(_ANGLES[best])
    rival = errors[allowed & (_apart(_ANGLES, angle) > _NEAR)].min(initial=1.0)
    confidence = float(rival / (rival + errors[best] + 1e-12))
    rotation = 180 - (180 - angle + float(model["angle"])) % 360
    kept = [donor.classes.index(name) for name in names]
    model = model | {
        "noise": noise,
        "angle": np.array(angle),
        "unmixing": kim.unmixing(donor.stream.channels, angle),
        "patterns": model["patterns"][kept],
        "perceptron_weights": model["perceptron_weights"][:, kept],
        "perceptron_bias": model["perceptron_bias"][kept],
    }
    drives = _turned(donor.drives, rotation) if donor.drives else None
    profile = replace(donor, classes=tuple(names), model=model, drives=drives)
    made = {*kim.ULNAR} if _has_ulnar(holds) else set()
    made |= {hold.cue.name.casefold() for hold in holds}
    unmade = [name for name in (placing_gesture(donor), *names) if name.casefold() not in made]
    add = next((name for name in unmade if not is_rest(name)), "") if confidence < SURE else ""
    return Adaptation(profile, rotation, False, 1.0, confidence, add, notes=notes)


def from_bank(recording: Recording, bank: Bank, names: Sequence[str]) -> Adaptation:
    """The paper chooses its donor in hindsight. This takes the one whose gestures fit best."""
    shown = _holds(recording, bank.untrained)
    own_noise = kim.largest_rest(shown)

    def misfit(name: str) -> float:
        holds = bank.donors[name]
        noise = kim.largest_rest(holds)
        noise = np.zeros(1) if noise is None else noise
        made = {hold.cue.name.casefold() for hold in shown}
        patterns = {it: kim.mean_pattern(holds, [it], noise) for it in made}
        known = {key: it for key, it in patterns.items() if it is not None}
        return _errors(recording, shown, known, noise if own_noise is None else own_noise).min()

    chosen = min(bank.donors, key=misfit)
    donor = kim.learn(
        bank.donors[chosen], replace(bank.untrained, classes=tuple(names)), np.empty(0)
    )
    weights = {name: float(name == chosen) for name in bank.donors}
    return replace(from_profile(recording, donor, names), donors=weights)


def placing_gesture(profile: Profile) -> str:
    if len(profile.model["ulnar"]):
        return next((it for it in profile.classes if it.casefold() in kim.ULNAR), kim.ULNAR[0])
    return next(name for name in profile.classes if not is_rest(name))


def _holds(recording: Recording, profile: Profile) -> list[Repetition]:
    return list(read_repetitions(latest_repetitions(recording), profile, check_quality=False))


def _has_ulnar(holds: list[Repetition]) -> bool:
    return any(hold.cue.name.casefold() in kim.ULNAR for hold in holds)


def _errors(
    recording: Recording,
    holds: list[Repetition],
    patterns: dict[str, np.ndarray],
    noise: np.ndarray,
) -> np.ndarray:
    """For each angle, the mean over the gestures that both the wearer and the donor made."""
    errors = []
    for name, before in patterns.items():
        now = None if is_rest(name) else kim.mean_pattern(holds, [name], noise)
        if now is not None and now.any() and before.any():
            errors.append(rotation_errors(before, now, _ANGLES))
    if not errors:
        raise UserError(
            f"{recording.name} has no usable hold of a gesture that the donor made too; its labels "
            f"are: {', '.join(recording.classes) or 'none'}. Record 2 s of ulnar deviation, "
            "labelled ulnar, and train the donor on a recording that has it."
        )
    return np.mean(errors, axis=0)


def _near_guess(before: np.ndarray, now: np.ndarray) -> np.ndarray:
    """Which angles the IMU allows. It does not know which way the channels are numbered."""
    if not (len(before) and len(now)):
        return np.ones(len(_ANGLES), bool)
    guess = float(now[0] - before[0])
    return np.minimum(_apart(_ANGLES, guess), _apart(_ANGLES, -guess)) <= _NEAR


def _apart(angles: np.ndarray, other: float) -> np.ndarray:
    return np.abs((angles - other + 180) % 360 - 180)


def _turned(drives: Drives, degrees: float) -> Drives:
    channels = np.arange(len(drives.synergies))
    places = channels - degrees / 360 * len(channels)
    turned = [np.interp(places, channels, it, period=len(channels)) for it in drives.synergies.T]
    synergies = np.array(turned).T
    unmixing = drives.unmixing @ drives.synergies @ np.linalg.pinv(synergies)
    return Drives(synergies, unmixing, drives.rest)

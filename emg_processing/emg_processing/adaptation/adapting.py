"""From a short recording and an old profile, or a bank of donors, to a new profile."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Protocol, runtime_checkable
from weakref import WeakKeyDictionary

import numpy as np

from emg_processing.adaptation.bank import Bank, read_bank
from emg_processing.adaptation.placement import Placement
from emg_processing.adaptation.posterior import Posterior
from emg_processing.adaptation.prior import Donors, OldProfile, Prior
from emg_processing.adaptation.realignment import (
    drives_from_examples,
    realign_drives,
    realign_everyday,
    realign_examples,
)
from emg_processing.adaptation.result import SURE, Adaptation
from emg_processing.adaptation.ring import Pose, Space
from emg_processing.adaptation.short_calibration import ShortCalibration, read_short_calibration
from emg_processing.decoding.classifier import WindowClassifier, classifier_of
from emg_processing.decoding.contract import method_of
from emg_processing.decoding.drives import usual_drive_classes
from emg_processing.learning import discriminant
from emg_processing.learning.everyday import latest_wakes, wake_glimpses
from emg_processing.learning.examples import in_profile_order, some_of, thin
from emg_processing.learning.training import untrained_profile
from emg_processing.profile import Profile
from emg_processing.profile.registry import DEFAULT
from emg_processing.quality.monitor import usual_faults
from emg_processing.quality.symptoms import SATURATED
from emg_runtime.channels import is_ring
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording, is_rest
from emg_runtime.samples import SIMULATED

_FEW_CHANNELS = 6
_FEATURE_OVERLAP = 6.0  # This many features count as one independent observation.
_NEW_SPREAD, _KNOWN_WINDOWS = 0.3, 500  # So many new windows get half of this share.
_DAY_SPREAD = 0.05
_SHOWN_ONSETS = 1.6  # Times the lenience for onsets, once no gesture is a guess.
_SOUND_RECALL = 0.5
_UNUSED = 1e6  # An excuse this large is for a channel that is never used.
_PREPARED: WeakKeyDictionary[Bank, Donors] = WeakKeyDictionary()


@runtime_checkable
class Transfers(Protocol):
    """A method that adapts in a way of its own."""

    def transfer(
        self, recording: Recording, donor: Profile, names: Sequence[str]
    ) -> Adaptation: ...

    def transfer_from_bank(
        self, recording: Recording, bank: Bank, names: Sequence[str]
    ) -> Adaptation: ...

    def placing_gesture(self, profile: Profile) -> str: ...


def adapt(
    recording: Recording, profile: Profile, classes: Sequence[str] | None = None
) -> Adaptation:
    """Fit the wearer's old profile to the band as it sits now.

    Parameters
    ----------
    recording : Recording
        One to two labelled seconds of a gesture, or of a few.
    profile : Profile
    classes : sequence of str, optional
        Those that the new profile keeps. By default, all.

    Returns
    -------
    Adaptation
        With the new `profile`. No robot runs on it if the `confidence` is under 0.8.

    Raises
    ------
    UserError
        If the method cannot be adapted, or the recording has no usable gesture.

    Examples
    --------
    >>> from myoros import SimulatedWearer, train
    >>> old = train([SimulatedWearer().perform("quick")])
    >>> adapt(SimulatedWearer().perform("grasps", take=2), old).mirrored
    False
    """
    _check_method(profile)
    names = _chosen(profile, classes)
    recording = in_profile_order(recording, profile)
    if isinstance(method := method_of(profile), Transfers):
        return _finish(method.transfer(recording, profile, names), recording, profile)
    result = _adapt(recording, _old(profile), names)
    return _finish(result, recording, profile)


def gather_donors(
    recordings: Sequence[Recording],
    like: Recording,
    method: str = DEFAULT,
    classes: Sequence[str] | None = None,
    progress: Callable[[int], None] = lambda samples: None,
) -> Bank:
    """Read labelled recordings, one for each donor, for wearers whose signal is `like` this."""
    untrained = untrained_profile([like], method)
    _check_method(untrained)
    return read_bank(recordings, untrained, classes or (), progress)


def adapt_to_donors(
    recording: Recording, bank: Bank, classes: Sequence[str] | None = None
) -> Adaptation:
    """A profile for a new wearer. Gestures outside `classes` still help to place the band."""
    names = _chosen(bank.untrained, classes)
    recording = in_profile_order(recording, bank.untrained)
    if isinstance(method := method_of(bank.untrained), Transfers):
        result = method.transfer_from_bank(recording, bank, names)
    else:
        if bank not in _PREPARED:
            _PREPARED[bank] = Donors(bank)
        result = _adapt(recording, _PREPARED[bank], names, list(bank.donors))
    notes = [f"Left out the donor {name}. {reason}" for name, reason in bank.left_out.items()]
    return _finish(replace(result, notes=(*result.notes, *notes)), recording, bank.untrained)


def first_gesture(profile: Profile) -> str:
    """The gesture that shows best how this wearer's band sits."""
    _check_method(profile)
    if isinstance(method := method_of(profile), Transfers):
        return method.placing_gesture(profile)
    old = _old(profile)
    posterior = old.patterns(old.even_weights)

    # Less evidence, as the gesture will not be made just as it was.
    posterior = replace(posterior, own=2 * posterior.own + posterior.within)

    def spread(label: int) -> float:
        given = np.array([label])
        seen = posterior.means[0, given]
        return Placement(old.ring, old.space, posterior, old.prior, given, seen).spread

    return profile.classes[min(np.flatnonzero(~old.resting).tolist(), key=spread, default=0)]


def _adapt(
    recording: Recording, expected: Prior, names: list[str], donors: Sequence[str] = ()
) -> Adaptation:
    old, ring, space = expected.profile, expected.ring, expected.space
    calibration = read_short_calibration(recording, old)
    given, seen = calibration.given, calibration.means(ring.patterns)
    active = ~expected.resting[given]
    shown = given[active], seen[active]
    posterior = expected.patterns(expected.even_weights)
    checked = expected.gaussian and ring.turns and not donors
    check = _odds_from_features(expected, calibration, active) if checked else 1.0
    placement = Placement(ring, space, posterior, expected.prior, *shown, check)
    pose, poses = placement.pose, placement.likely_poses()
    # One gesture cannot tell which way round a donor's band is: they must move together.
    if isinstance(expected, Donors) and active.sum() > 1:
        expected, pose, poses = expected.placed_on(*shown), Pose(), {Pose(): 1.0}
    weights = expected.weigh(pose, *shown)
    patterns, *_ = expected.patterns(weights).update(space, poses, given, seen)
    examples = realign_examples(expected, weights, pose, patterns[0])
    if donors:
        drives = drives_from_examples(old, examples, calibration.rms_per_level)
    else:
        drives = realign_drives(old, examples, expected, placement)
    kept = [old.classes.index(name) for name in names]
    examples = some_of(examples, np.isin(examples.labels, kept))
    examples = thin(replace(examples, labels=np.argmax(examples.labels[:, None] == kept, axis=1)))
    if expected.gaussian:
        model = _gaussian_model(expected, weights, poses, calibration, kept)
    else:
        model = classifier_of(old).fit(examples)
    profile = replace(old, classes=tuple(names), model=model, drives=drives, examples=examples)
    everyday = realign_everyday(expected, placement)
    if old.wake and (wakes := wake_glimpses(recording, old, old.wake)):
        everyday["wake"] = latest_wakes([*everyday["wake"], *wakes])
    brief = tuple(name for name in old.brief if name in names)
    profile = replace(profile, brief=brief, everyday=everyday)
    # A few loose electrodes cannot show where the gestures have gone that were not made.
    few = ring.channels < _FEW_CHANNELS and not ring.turns
    seen_share = active.sum() / (~expected.resting).sum() if few else 1.0
    confidence = (
        placement.confidence * placement.as_labelled() * _soundness(profile, calibration, old)
    )
    confidence *= 1.0 if seen_share == 1 else seen_share / 2
    telling = placement.most_telling(given) if confidence < SURE else None
    notes = calibration.notes
    if not ring.turns:
        why = (
            f"With {ring.channels} channels"
            if is_ring(old.stream)
            else "As the electrodes are no ring (see --layout)"
        )
        notes += (f"{why}, only gain and gestures are corrected.",)
    return Adaptation(
        profile,
        ring.degrees(placement.pose),
        placement.pose.mirrored,
        placement.gain,
        float(confidence),
        "" if telling is None else old.classes[telling],
        dict(zip(donors, weights.tolist(), strict=False)),
        notes,
    )


def _soundness(new: Profile, calibration: ShortCalibration, old: Profile) -> float:
    """Under 1 if the new profile mostly misses a class, in what was shown or was carried over."""
    assert new.examples
    labels, steady = new.examples.labels, discriminant.steady_rows(new.examples)
    windows = [(it, new.examples.statistics[steady & (labels == it)]) for it in np.unique(labels)]
    for label, statistics in zip(calibration.given, calibration.statistics, strict=True):
        if (name := old.classes[label]) in new.classes and not is_rest(name):
            windows.append((new.classes.index(name), statistics))
    method, model = classifier_of(new), new.model
    recalls = [
        np.mean(method.classify(method.features(it, model), model).scores.argmax(1) == label)
        for label, it in windows
    ]
    return min(float(min(recalls)) / _SOUND_RECALL, 1.0)


def _odds_from_features(
    expected: Prior, calibration: ShortCalibration, active: np.ndarray
) -> np.ndarray:
    """How neighbouring electrodes go together is the wearer's own, and tells a mirrored band."""
    scale, space, posterior, _ = expected.features(expected.even_weights)
    seen = calibration.means(
        lambda statistics: classifier_of(expected.profile).features(statistics, scale)
    )
    usual = posterior.means[0, calibration.given[active]]
    offsets = [space.offsets(seen[active], usual, pose) for pose in expected.ring.poses]
    misfits = posterior.misfits(np.array(offsets))
    return np.exp(np.maximum((misfits.min() - misfits) / 2 / _FEATURE_OVERLAP, -200))


def _gaussian_model(
    expected: Prior,
    weights: np.ndarray,
    poses: dict[Pose, float],
    calibration: ShortCalibration,
    kept: list[int],
) -> dict[str, np.ndarray]:
    scale, space, posterior, limits = expected.features(weights)
    seen = calibration.means(
        lambda statistics: classifier_of(expected.profile).features(statistics, scale)
    )
    posterior = replace(posterior, repetitions=calibration.repetitions)
    assert expected.gaussian
    if (
        groups := expected.gaussian.feature_groups()
    ).any():  # Groups never turn, so each goes alone.
        means, within = np.array(posterior.means), posterior.within
        uncertainty = np.zeros_like(within)
        for own in (np.flatnonzero(groups == it) for it in np.unique(groups)):
            still = Space(expected.ring, len(own), expected.gaussian.feature_order)
            part = posterior.part(own).update(still, poses, calibration.given, seen[:, own])
            means[..., own], _, uncertainty[np.ix_(own, own)] = part
    else:
        means, within, uncertainty = posterior.update(space, poses, calibration.given, seen)
        if isinstance(expected, OldProfile):
            before = space.turn(posterior.means[0], max(poses, key=poses.__getitem__))
            within = _with_this_day(
                within, posterior, calibration, seen - before[calibration.given], expected, scale
            )
    harder = posterior.louder * np.log(2)
    del posterior  # With hundreds of channels, each of its matrices takes 75 MB.
    classes = discriminant.Classes(means[:, kept], within, harder, limits[kept])
    model = discriminant.build(classes, uncertainty)
    if set(np.flatnonzero(~expected.resting)) <= set(calibration.given):
        model["lenience"] = model["lenience"] * [1.0, _SHOWN_ONSETS]
    return scale | model


def _with_this_day(
    within: np.ndarray,
    posterior: Posterior,
    calibration: ShortCalibration,
    moves: np.ndarray,
    expected: Prior,
    scale: dict[str, np.ndarray],
) -> np.ndarray:
    """The classes' covariance, once it knows today's windows and how the gestures have moved.

    It is kept in the profile, so each day makes it rely less on what differs between days.
    """
    active = ~posterior.resting[calibration.given]
    if active.sum() < 2:  # One gesture's move cannot be told from the band's.
        return within
    method = classifier_of(expected.profile)
    windows = [method.features(it, scale).astype(float) for it in calibration.statistics]
    residuals = np.concatenate([it - it.mean(axis=0) for it in windows])
    share = _NEW_SPREAD * len(residuals) / (len(residuals) + _KNOWN_WINDOWS)
    today = discriminant.shrunk(residuals.T @ residuals / len(residuals))
    moves = moves[active] - np.outer(posterior.level(moves[active]), posterior.louder)
    return (
        (1 - share) * within
        + share * today
        + _DAY_SPREAD * moves.T @ moves / len(posterior.resting)
    )


def _finish(result: Adaptation, recording: Recording, old: Profile) -> Adaptation:
    about: dict[str, Any] = {
        "simulated": bool(old.about.get("simulated")) or recording.origin == SIMULATED,
        "trained_on": [*old.about.get("trained_on", []), recording.fingerprint],
        "adapted": result.summary(),
    }
    # The muscles that caused a usual fault, such as clipping, may lie under any electrode now.
    limits = {(channel, state): limit for channel, state, limit in usual_faults([recording])}
    for channel, state, limit in old.known_faults:
        moved = state == SATURATED and (result.rotation or result.mirrored)
        for each in range(old.stream.channels) if moved and limit < _UNUSED else [channel]:
            limits[each, state] = max(limit, limits.get((each, state), 0.0))
    known_faults = tuple((*key, limit) for key, limit in sorted(limits.items()))
    new = result.profile
    profile = replace(
        new,
        about=about,
        known_faults=known_faults,
        drive_classes=new.drive_classes or (usual_drive_classes(old.classes) if new.drives else ()),
        held_out_accuracy=None,
        level_range=(),  # Its examples tell, if it has any.
        doubt=old.doubt if old.held_out_accuracy is not None and old.doubt else result.warning(),
    )
    return replace(result, profile=profile)


def _old(profile: Profile) -> OldProfile:
    if profile.examples is None:
        raise UserError("The profile keeps no training windows to adapt. Make one: myoros train")
    return OldProfile(profile, profile.examples)


def _check_method(profile: Profile) -> None:
    method = method_of(profile)
    keeps_windows = isinstance(method, WindowClassifier) and method.drops_channels
    if not (keeps_windows or isinstance(method, Transfers)):
        raise UserError(
            f"The method {profile.method} cannot be adapted. Use the default, or calibrate afresh: "
            "myoros train RECORDING -o PROFILE"
        )


def _chosen(profile: Profile, classes: Sequence[str] | None) -> list[str]:
    names = list(dict.fromkeys(classes or profile.classes))
    if unknown := [name for name in names if name not in profile.classes]:
        raise UserError(
            f"There is no class {unknown[0]!r} to adapt. Choose from: {', '.join(profile.classes)}."
        )
    if len(names) < 2:
        raise UserError(
            f"--classes names the classes of the new profile, which needs two or more, but there "
            f"is only {names[0]!r}."
        )
    return names

"""From a short recording and an old profile, or a bank of donors, to a new profile."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from emg_driver.recording import Recording
from emg_processing.adaptation import kim_transfer
from emg_processing.adaptation.bank import Bank, read_bank
from emg_processing.adaptation.carrying import carry_drives, carry_examples, drives_from_examples
from emg_processing.adaptation.expectation import Donors, Expectation, OldProfile
from emg_processing.adaptation.placement import Placement
from emg_processing.adaptation.result import SURE, Adaptation
from emg_processing.adaptation.ring import Pose
from emg_processing.adaptation.showing import Showing, read_showing
from emg_processing.drives import usual_drive_classes
from emg_processing.holds import some_of, thin
from emg_processing.methods import DEFAULT_METHOD, discriminant
from emg_processing.profile import Profile
from emg_processing.quality import usual_faults
from emg_processing.symptoms import SATURATED
from emg_processing.takes import is_rest
from emg_processing.training import blank_profile
from emg_runtime.errors import UserError
from emg_runtime.samples import SIMULATED

_KIM = "kim"
_FEATURE_OVERLAP = 6.0  # This many features count as one independent observation.
_SOUND_RECALL = 0.5
_UNUSED = 1e6  # An excuse this large is for a channel that is never used.
_PREPARED: WeakKeyDictionary[Bank, Donors] = WeakKeyDictionary()


def adapt(
    recording: Recording, profile: Profile, classes: Sequence[str] | None = None
) -> Adaptation:
    """Fit the wearer's old profile to the band as it sits now. `classes` keeps only those."""
    _check_method(profile)
    names = _chosen(profile, classes)
    if profile.method == _KIM:
        return _finish(kim_transfer.transfer(recording, profile, names), recording, profile)
    result = _adapt(recording, _old(profile), names)
    return _finish(result, recording, profile)


def gather_donors(
    recordings: Sequence[Recording],
    like: Recording,
    method: str = DEFAULT_METHOD,
    classes: Sequence[str] | None = None,
    progress: Callable[[int], None] = lambda samples: None,
) -> Bank:
    """Read labelled recordings, one for each donor, for wearers whose signal is `like` this."""
    blank = blank_profile([like], method)
    _check_method(blank)
    return read_bank(recordings, blank, classes or (), progress)


def adapt_to_donors(
    recording: Recording, bank: Bank, classes: Sequence[str] | None = None
) -> Adaptation:
    """A profile for a new wearer. Gestures outside `classes` still help to place the band."""
    names = _chosen(bank.blank, classes)
    if bank.blank.method == _KIM:
        result = kim_transfer.transfer_from_bank(recording, bank, names)
    else:
        if bank not in _PREPARED:
            _PREPARED[bank] = Donors(bank)
        result = _adapt(recording, _PREPARED[bank], names, list(bank.donors))
    notes = [f"Left out the donor {name}. {reason}" for name, reason in bank.left_out.items()]
    return _finish(replace(result, notes=(*result.notes, *notes)), recording, bank.blank)


def first_gesture(profile: Profile) -> str:
    """The gesture that shows best how this wearer's band sits."""
    _check_method(profile)
    if profile.method == _KIM:
        return kim_transfer.placing_gesture(profile)
    old = _old(profile)
    belief = old.patterns(old.even_weights)

    # Less evidence, as the gesture will not be made just as it was.
    belief = replace(belief, own=2 * belief.own + belief.within)

    def spread(label: int) -> float:
        given = np.array([label])
        seen = belief.means[0, given]
        return Placement(old.ring, old.space, belief, old.prior, given, seen).spread

    return profile.classes[min(np.flatnonzero(~old.resting).tolist(), key=spread, default=0)]


def _adapt(
    recording: Recording, expected: Expectation, names: list[str], donors: Sequence[str] = ()
) -> Adaptation:
    old, ring, space = expected.profile, expected.ring, expected.space
    showing = read_showing(recording, old)
    given, seen = showing.given, showing.means(ring.patterns)
    active = ~expected.resting[given]
    shown = given[active], seen[active]
    belief = expected.patterns(expected.even_weights)
    checked = old.method == DEFAULT_METHOD and not donors
    check = _odds_from_features(expected, showing, active) if checked else 1.0
    placement = Placement(ring, space, belief, expected.prior, *shown, check)
    pose, poses = placement.pose, placement.likely_poses()
    # One gesture cannot tell which way round a donor's band is: they must move together.
    if isinstance(expected, Donors) and active.sum() > 1:
        expected, pose, poses = expected.placed_on(*shown), Pose(), {Pose(): 1.0}
    weights = expected.weigh(pose, *shown)
    patterns, *_ = expected.patterns(weights).update(space, poses, given, seen)
    examples = carry_examples(expected, weights, pose, patterns[0])
    if donors:
        drives = drives_from_examples(old, examples, showing.rms_per_level)
    else:
        drives = carry_drives(old, examples, expected, placement)
    kept = [old.classes.index(name) for name in names]
    examples = some_of(examples, np.isin(examples.labels, kept))
    examples = thin(replace(examples, labels=np.argmax(examples.labels[:, None] == kept, axis=1)))
    if old.method == DEFAULT_METHOD:
        model = _default_model(expected, weights, poses, showing, kept)
    else:
        model = old.decoder.fit(examples)
    profile = replace(old, classes=tuple(names), model=model, drives=drives, examples=examples)
    # Two channels cannot show where the gestures have gone that were not made.
    seen_share = active.sum() / (~expected.resting).sum() if ring.channels < 3 else 1.0
    confidence = placement.confidence * placement.as_labelled() * _soundness(profile, showing, old)
    confidence *= 1.0 if seen_share == 1 else seen_share / 2
    telling = placement.most_telling(given) if confidence < SURE else None
    notes = showing.notes
    if not ring.turns:
        notes += (f"With {ring.channels} channels, only gain and gestures are corrected.",)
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


def _soundness(new: Profile, showing: Showing, old: Profile) -> float:
    """Under 1 if the new profile mostly misses a class, in what was shown or was carried over."""
    assert new.examples
    labels, steady = new.examples.labels, discriminant.steady_rows(new.examples)
    windows = [(it, new.examples.statistics[steady & (labels == it)]) for it in np.unique(labels)]
    for label, statistics in zip(showing.given, showing.statistics, strict=True):
        if (name := old.classes[label]) in new.classes and not is_rest(name):
            windows.append((new.classes.index(name), statistics))
    decoder, model = new.decoder, new.model
    recalls = [
        np.mean(decoder.classify(decoder.features(it, model), model).scores.argmax(1) == label)
        for label, it in windows
    ]
    return min(float(min(recalls)) / _SOUND_RECALL, 1.0)


def _odds_from_features(expected: Expectation, showing: Showing, active: np.ndarray) -> np.ndarray:
    """How neighbouring electrodes go together is the wearer's own, and tells a mirrored band."""
    scale, space, belief, _ = expected.features(expected.even_weights)
    seen = showing.means(lambda statistics: expected.profile.decoder.features(statistics, scale))
    usual = belief.means[0, showing.given[active]]
    offsets = [space.offsets(seen[active], usual, pose) for pose in expected.ring.poses]
    misfits = belief.misfits(np.array(offsets))
    return np.exp(np.maximum((misfits.min() - misfits) / 2 / _FEATURE_OVERLAP, -200))


def _default_model(
    expected: Expectation,
    weights: np.ndarray,
    poses: dict[Pose, float],
    showing: Showing,
    kept: list[int],
) -> dict[str, np.ndarray]:
    scale, space, belief, limits = expected.features(weights)
    seen = showing.means(lambda statistics: expected.profile.decoder.features(statistics, scale))
    means, within, doubt = belief.update(space, poses, showing.given, seen)
    harder = belief.louder * np.log(2)
    classes = discriminant.Classes(means[:, kept], within, harder, limits[kept])
    return scale | discriminant.build(classes, doubt)


def _finish(result: Adaptation, recording: Recording, old: Profile) -> Adaptation:
    about: dict[str, Any] = {
        "simulated": bool(old.about.get("simulated")) or recording.origin == SIMULATED,
        "trained_on": [*old.about.get("trained_on", []), recording.fingerprint],
        "adapted": result.summary(),
    }
    # The muscles that caused a usual fault, such as clipping, may lie under any electrode now.
    limits = {(channel, state): limit for channel, state, limit in usual_faults([recording])}
    for channel, state, limit in old.excused:
        moved = state == SATURATED and (result.rotation or result.mirrored)
        for each in range(old.stream.channels) if moved and limit < _UNUSED else [channel]:
            limits[each, state] = max(limit, limits.get((each, state), 0.0))
    excused = tuple((*key, limit) for key, limit in sorted(limits.items()))
    new = result.profile
    profile = replace(
        new,
        about=about,
        excused=excused,
        drive_classes=new.drive_classes or (usual_drive_classes(old.classes) if new.drives else ()),
        held_out_accuracy=None,
        doubt=old.doubt if old.held_out_accuracy is not None and old.doubt else result.warning(),
    )
    return replace(result, profile=profile)


def _old(profile: Profile) -> OldProfile:
    if profile.examples is None:
        raise UserError("The profile keeps no training windows to adapt. Make one: myoros train")
    return OldProfile(profile, profile.examples)


def _check_method(profile: Profile) -> None:
    if not (profile.decoder.drops_channels or profile.method == _KIM):
        raise UserError(
            f"The method {profile.method} cannot be adapted. Use covariance, hudgins, kim or "
            "meattini, or calibrate afresh: myoros train RECORDING -o PROFILE"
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

"""Adapting, on the simulated wearer. test/accuracy has the figures for people."""

import json
from dataclasses import replace

import numpy as np
import pytest

from emg_processing.adaptation import (
    adapt,
    adapt_to_donors,
    confirms,
    first_gesture,
    gather_donors,
    next_gesture,
)
from emg_processing.adaptation.ring import Pose, Ring, Space
from emg_processing.decoding.contract import method_of
from emg_processing.decoding.pipeline import decide
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.training import train
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.samples import Stream
from harness import myoros, save_npz
from steady_holds import CLASSES, RATE, holds, moved, old


def eight_of(recording, first):
    """Eight of 32 electrodes, so that a band can turn by a quarter of their spacing."""
    samples = np.roll(recording.samples, first, axis=1)[:, ::4].copy()
    return replace(recording, samples=samples, stream=Stream(RATE, 8))


def drives_in(name, recording, profile):
    start, stop, _ = next(hold for hold in recording.holds() if hold[2].name == name)
    decisions = decide(recording, profile, start, stop)
    return np.median([it.drives for it in decisions if not it.moment.doubt], axis=0)


@pytest.mark.parametrize("method", ["default", "hudgins", "meattini"])
@pytest.mark.parametrize(("turn", "mirrored", "gain"), [(3, False, 1), (6, True, 3)])
def test_finds_the_turn_mirroring_and_gain_and_corrects_gestures_and_drives(
    method, turn, mirrored, gain
):
    shown = moved(holds(["fist", "ulnar"], 2, take=1), turn, mirrored, gain)
    result = adapt(shown, old(method))
    assert result.rotation == pytest.approx((45 * turn + 180) % 360 - 180, abs=12)
    assert result.mirrored == mirrored and result.gain == pytest.approx(gain, rel=0.25)
    assert result.confidence > 0.8 and not result.add and not result.warning()
    later = moved(holds(CLASSES, take=2), turn, mirrored, gain)
    profile = Profile.from_bytes(result.profile.to_bytes())
    assert evaluate([later], old(method)).accuracy < 0.5 < 0.9 < evaluate([later], profile).accuracy
    for name in ("neutral", "fist", "open"):
        expected = drives_in(name, holds(CLASSES, take=2), old(method))
        assert drives_in(name, later, profile) == pytest.approx(expected, abs=0.2)


def test_finds_a_turn_between_electrodes():
    profile = train([eight_of(holds(channels=32), 0)])
    result = adapt(eight_of(holds(["flexion", "extension"], 2, take=1, channels=32), 6), profile)
    assert result.rotation == pytest.approx(67.5, abs=12)
    later = eight_of(holds(CLASSES, take=2, channels=32), 6)
    assert (
        evaluate([later], profile).accuracy
        < 0.5
        < 0.75
        < evaluate([later], result.profile).accuracy
    )


def test_turning_features_equals_turning_the_signal():
    profile, pose = old(), Pose(3, mirrored=True)
    decoder, ring = method_of(profile), Ring(profile)
    windows = np.random.default_rng(1).normal(size=(2, 8, profile.windowing.window))
    plain, turned = (
        decoder.features(decoder.statistics(it), profile.model)
        for it in (windows, np.roll(windows[:, ::-1], 3, axis=1))
    )
    assert Space(ring, plain.shape[1], decoder.feature_order).turn(plain, pose) == pytest.approx(
        turned, abs=1e-4
    )


def test_names_the_gesture_that_settles_an_ambiguous_one():
    def with_even_fist(recording):
        """A fist that every electrode sees alike says nothing about the band."""
        samples, noise = recording.samples.copy(), np.random.default_rng(len(recording))
        for start, stop, cue in recording.holds():
            if cue.name == "fist":
                samples[start:stop] = noise.normal(0, 2e-4, (stop - start, 8))
        return replace(recording, samples=samples)

    profile = train([with_even_fist(holds())])
    assert first_gesture(profile) not in ("fist", "neutral")
    unsure = adapt(moved(with_even_fist(holds(["fist"], 2, take=1)), 2), profile)
    assert unsure.confidence < 0.8 and unsure.add in unsure.warning()
    sure = adapt(moved(with_even_fist(holds(["fist", unsure.add], 2, take=1)), 2), profile)
    assert sure.confidence > 0.8 and sure.rotation == pytest.approx(90, abs=12)


def test_adapting_again_starts_from_the_adapted_profile():
    once = adapt(moved(holds(["ulnar", "open"], 2, take=1), 2), old()).profile
    twice = adapt(moved(holds(["ulnar", "open"], 2, take=2), 3), once)
    assert twice.rotation == pytest.approx(45, abs=12)
    assert evaluate([moved(holds(CLASSES, take=3), 3)], twice.profile).accuracy > 0.9


def test_an_adapted_profile_still_does_without_a_dead_channel():
    profile = adapt(moved(holds(["ulnar", "open"], 2, take=1), 2), old()).profile
    later = moved(holds(CLASSES, take=2), 2)
    later.samples[:, 5] = 0
    assert evaluate([later], profile).accuracy > 0.9


@pytest.mark.parametrize("shown", [["ulnar"], ["flexion", "extension"]])
def test_donors_are_aligned_and_the_most_alike_weighs_most(shown):
    donors = [moved(holds(seed=seed), seed, seed == 2, seed) for seed in range(1, 5)]
    bank, wearer = gather_donors(donors, donors[0]), {"seed": 3, "take": 1}
    wanted = ["neutral", "fist", "open"]
    result = adapt_to_donors(moved(holds(shown, 2, **wearer), 5), bank, wanted)
    assert max(result.donors, key=result.donors.get) == "simulated 3"
    later = moved(holds(wanted, seed=3, take=2), 5)
    assert list(result.profile.classes) == wanted
    assert evaluate([later], result.profile).accuracy > 0.9
    assert np.subtract(*drives_in("fist", later, result.profile)) > 0.5


@pytest.mark.parametrize("channels", [1, 2, 20])
def test_without_a_ring_to_turn_the_gain_is_still_corrected(channels):
    names = ("neutral", "fist") if channels == 1 else ("neutral", "fist", "open")
    profile = train([holds(names * 3, channels=channels)])
    result = adapt(moved(holds(["fist"], 2, take=1, channels=channels), gain=8), profile)
    assert result.rotation == 0 and "only gain" in result.notes[0]
    later = moved(holds(names, take=2, channels=channels), gain=8)
    assert evaluate([later], result.profile).accuracy > 0.9


def test_says_what_is_wrong_with_the_recording():
    dead = holds(["fist"], 2)
    dead.samples[:, 2] = 0
    for recording, classes, message in [
        (holds(["neutral"]), None, "2 s of one of: fist, open"),
        (holds(["radial"]), None, "its labels are radial"),
        (holds(["fist"], 0.2), None, "no usable hold"),
        (replace(holds(["fist"]), cues=[]), None, "no labels"),
        (holds(["fist"], channels=4), None, "trained on 8 raw channels"),
        (dead, None, "Channel 3 .* is flat"),
        (holds(["fist"]), ["fist"], "two or more"),
        (holds(["fist"]), ["fist", "wave"], "'wave'"),
    ]:
        with pytest.raises(UserError, match=message):
            adapt(recording, old(), classes)


def test_the_command_takes_a_profile_or_a_folder_of_donors(tmp_path):
    (donors := tmp_path / "donors").mkdir()
    for seed in (1, 2):
        save_npz(donors / f"{seed}.npz", holds(seed=seed))
    save_npz(donors / "narrow.npz", holds(channels=4))
    (donors / "README.txt").write_text("Who is who.")
    shown = save_npz(tmp_path / "shown.npz", moved(holds(["ulnar"], 2, take=1), 2))
    old().save(before := tmp_path / "old.profile")
    new = tmp_path / "new.profile"
    found = json.loads(myoros("adapt", shown, "--profile", before, "-o", new, "--json").stdout)
    assert found["rotation"] == pytest.approx(90, abs=12)
    options = ["-o", new, "--force", "--classes", "fist,open"]
    result = myoros("adapt", shown, "--donors", donors, *options)
    assert "Donors: 2" in result.stdout and "narrow.npz" in result.stderr
    assert Profile.load(new).classes == ("fist", "open")
    assert "either --profile" in myoros("adapt", shown, *options, code=2).stderr


def test_a_fist_made_for_an_open_hand_gives_a_profile_that_drives_no_robot():
    made = holds(["fist"], 2, take=1)
    mistaken = replace(made, cues=[(row, replace(cue, name="open")) for row, cue in made.cues])
    result = adapt(mistaken, old())
    assert result.confidence < 0.5 and "which gesture was made" in result.profile.doubt
    assert not confirms(holds(["fist"], 2, take=2), result.profile, "fist")


def test_only_an_unfitted_gesture_that_is_decoded_confirms():
    profile = adapt(moved(holds(["fist", "ulnar"], 2, take=1), 3, False, 1), old()).profile
    gesture = next_gesture(profile, ["fist", "ulnar"])
    later = holds([gesture], 2, take=2)
    assert gesture == "open" and confirms(moved(later, 3, False, 1), profile, gesture)
    assert not confirms(later, profile, gesture)

"""What every method, stream and recording promises."""

from dataclasses import replace

import numpy as np
import pytest

import myoros
from emg_processing import methods
from emg_processing.adaptation.tracking import Tracker
from emg_processing.decoding.contract import axes_of
from emg_processing.decoding.pipeline import decide
from emg_processing.profile import Profile
from harness import ROOT
from myoros import ReadOptions, SimulatedWearer, UserError

WEARER = SimulatedWearer("", ReadOptions(200, "8"))
MUSCLES = ("fcr", "fcu", "fds", "fdp", "ecr", "ecu", "edc", "pt")


@pytest.fixture(scope="module")
def taught():
    return WEARER.perform("quick")


@pytest.fixture(scope="module")
def later():
    return WEARER.perform("grasps", take=2)


def outcome(recording, profile):
    steps = myoros.decode(recording, profile)
    return [(it.verdict.accepted, it.verdict.confidence, it.axes, grasp) for it, grasp in steps]


def with_names(recording, names, order=slice(None)):
    names = tuple(np.array(names)[order].tolist())
    stream = replace(recording.stream, channels=len(names), names=names, layout="")
    return replace(recording, samples=recording.samples[:, order], stream=stream)


@pytest.mark.parametrize("name", list(methods.BUILT_IN))
def test_a_method_under_another_name_behaves_the_same(monkeypatch, taught, later, name):
    monkeypatch.setitem(methods.BUILT_IN, f"other_{name}", methods.BUILT_IN[name])
    ours, other = (
        Profile.from_bytes(myoros.train([taught], it).to_bytes()) for it in (name, f"other_{name}")
    )
    assert other.method == f"other_{name}" and outcome(later, other) == outcome(later, ours)
    if name in ("covariance", "hudgins", "meattini", "kim"):
        adapted = [myoros.adapt(later, it).profile for it in (ours, other)]
        assert outcome(later, adapted[0]) == outcome(later, adapted[1])
    if name == "covariance":
        assert not Tracker(other).has_news


def test_a_method_has_typed_options_and_named_axes(taught, later):
    profile = Profile.from_bytes(myoros.train([taught], "hudgins:window=0.15").to_bytes())
    assert profile.windowing.window == 30 and list(axes_of(profile)) == ["flexor", "extensor"]
    with pytest.raises(UserError, match="It has: hop, window"):
        myoros.train([taught], "default:size=3")
    for name, axes in [("ison", ["x", "y"]), ("noh", ["force"])]:
        profile = myoros.train([taught], name)
        assert list(axes_of(profile)) == axes
        assert max(abs(it.axes.get(axes[0], 0)) for it in decide(later, profile)) > 0.1


def test_channels_are_matched_by_name(taught, later):
    order, shouted = [3, 0, 7, 1, 2, 6, 5, 4], [f"EMG {it.upper()} (V)" for it in MUSCLES]
    profile = myoros.train([with_names(taught, MUSCLES), with_names(later, shouted, order)])
    assert outcome(with_names(later, shouted, order), profile) == outcome(later, profile)
    with pytest.raises(UserError, match="biceps"):
        outcome(with_names(later, ["biceps", *MUSCLES[1:]]), profile)


def test_a_profile_remembers_its_channels(taught, later):
    numbers = [f"ch{number}" for number in range(1, 9)]
    some = with_names(taught, numbers, [6, 0, 2, 4])
    profile = Profile.from_bytes(myoros.train([replace(some, selection="7,1,3,5")]).to_bytes())
    expected = outcome(with_names(later, numbers, [6, 0, 2, 4]), profile)
    assert outcome(with_names(later, numbers), profile) == outcome(later, profile) == expected
    with pytest.raises(UserError, match="4 raw channels"):
        outcome(with_names(later, numbers), myoros.train([some]))


@pytest.mark.parametrize("method", ["default", "kim"])
@pytest.mark.parametrize(("factor", "word"), [(1e3, "stronger"), (1e-3, "weaker")])
def test_a_level_that_cannot_be_the_profile_s_is_refused(taught, later, method, factor, word):
    unknown = replace(later, stream=replace(later.stream, unit=""))
    profile, wrong = (
        myoros.train([taught], method),
        replace(unknown, samples=factor * later.samples),
    )
    assert outcome(unknown, profile) == outcome(later, profile)
    with pytest.raises(UserError, match=f"far {word}.*--unit"):
        outcome(wrong, profile)
    with pytest.raises(UserError, match="units differ"):
        myoros.train([taught, replace(wrong, name="another")])


def test_only_a_ring_is_turned(taught, later):
    turned = replace(later, samples=np.roll(later.samples, 3, axis=1))
    assert myoros.adapt(turned, myoros.train([taught])).rotation == pytest.approx(135, abs=12)
    loose = myoros.adapt(turned, myoros.train([with_names(taught, MUSCLES)]))
    assert not loose.rotation and "no ring" in loose.notes[-1]


@pytest.mark.parametrize("method", ["covariance", "meattini", "hudgins", "kim"])
def test_a_version_1_profile_is_migrated(method):
    old = Profile.load(ROOT / f"test/released/1/{method}.profile")
    new = Profile.from_bytes(old.to_bytes())
    for profile in (old, new):
        assert (profile.stream.layout, profile.stream.names) == ("ring", ())
        assert profile.drive_classes == ("fist", "open") and not profile.doubt
    assert new.to_bytes() == old.to_bytes()


def test_many_channels_go_on_without_the_group_of_a_failed_one():
    wearer = SimulatedWearer("", ReadOptions(200, "36"))
    profile, later = myoros.train([wearer.perform("quick")]), wearer.perform("grasps", take=2)
    later.samples[100:, 9] = 0
    result = myoros.evaluate([later], profile, skip=0.3)
    assert result.accuracy > 0.95 and result.rejected < 0.1
    adapted = myoros.adapt(wearer.perform("grasps", take=3), profile).profile
    assert myoros.evaluate([later], adapted, skip=0.3).accuracy > 0.95

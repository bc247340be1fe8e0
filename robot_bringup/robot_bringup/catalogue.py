"""What `myoros list` shows: a name and a description for each thing that can be chosen."""

import inspect
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from emg_runtime.errors import UserError
from emg_runtime.labels import WEARERS

Entries = Iterator[tuple[str, str]]
_SOURCES = {
    "sim": "The simulated wearer.",
    "sim_bursts": "A simulated envelope with three shapes of burst.",
    "replay": "replay:FILE plays a recording or a bag.",
    "serial": "serial:PORT reads a sensor on a microcontroller.",
    "myo": "A Myo armband.",
    "trigno": "Delsys Trigno.",
    "nidaq": "A National Instruments card.",
    "brainflow": "A board that BrainFlow supports.",
    "lsl": "A Lab Streaming Layer stream.",
    "topic": "Another node publishes emg/raw.",
}


def rigs() -> Entries:
    from robot_bringup.rig import load_rig, shipped_rigs

    return ((name, load_rig(name).description) for name in shipped_rigs())


def methods() -> Entries:
    from emg_processing.profile.registry import DEFAULT, find_method, full_spec
    from emg_runtime.settings import described_fields

    yield DEFAULT, f"The same as {full_spec(DEFAULT)}."
    for name in method_names():
        method = find_method(name)
        yield name, _summary(method.__doc__ or inspect.getmodule(method).__doc__)
        for option, about in described_fields(method.Options).items():
            yield f"  {option}={about['default']}", about["about"]


def method_names() -> list[str]:
    from emg_processing.profile.registry import built_in

    return [*built_in(), *_plugins("methods")]


def features() -> Entries:
    from emg_processing.dsp.library import FEATURES, SETS

    yield from ((name, f"The set {'+'.join(members)}.") for name, members in SETS.items())
    yield from ((name, _summary(it.of.__doc__)) for name, it in FEATURES.items())


def sources() -> Entries:
    from emg_driver.sources import BUILT_IN, TOPIC

    yield from ((name, _SOURCES.get(name, "")) for name in [*BUILT_IN, TOPIC])
    yield from ((name, f"From {it.value}.") for name, it in _plugins("sources").items())


def profiles(folders: list[Path]) -> Entries:
    """Those in these folders, in the folders just below, and in their wearers' folders."""
    from emg_processing.profile import Profile

    patterns = "*.profile", "*/*.profile", f"{WEARERS}/*/*.profile"
    found = {it.resolve() for at in folders for pattern in patterns for it in at.glob(pattern)}
    for path in sorted(found):
        try:
            profile = Profile.load(path)
        except UserError as error:
            yield str(path), str(error)
            continue
        about = f"{profile.method}, for {profile.stream}: {', '.join(profile.classes)}."
        yield str(path), f"{about} {profile.doubt}".strip()


def _plugins(kind: str) -> dict[str, Any]:
    from importlib.metadata import entry_points

    return {point.name: point for point in entry_points(group=f"myoros.{kind}")}


def _summary(text: str | None) -> str:
    return (text or "").strip().partition("\n")[0]

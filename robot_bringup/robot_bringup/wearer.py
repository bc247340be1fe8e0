"""Settles, before a run, which signal and which profile it uses, and that they fit."""

import json
import multiprocessing
import signal
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from emg_driver.formats import ReadOptions
from emg_driver.replay import Replay
from emg_driver.sim.wearer import SimulatedWearer
from emg_driver.sources import TOPIC, make_source
from emg_processing.decoding.pipeline import check_level
from emg_processing.learning.training import train
from emg_processing.profile import Profile
from emg_runtime.errors import UserError, explain
from emg_runtime.parameters import convert
from emg_runtime.recording import Recording

_VALVES = "valves"  # The valve driver owns the sensor's port, and publishes emg/raw itself.


@dataclass
class Wearer:
    arguments: dict[str, Any]  # Those of the rig's arguments that were settled here.
    recorded: dict[str, Any] = field(default_factory=dict)  # The run that a bag came from.
    events: str = ""  # A file with that run's Stop and Enable, if they are to be replayed.


def prepare_wearer(
    defaults: dict[str, Any],
    given: dict[str, str],
    needs_profile: bool,
    scratch: Path,
    tell: Callable[[str], None],
) -> Wearer:
    """`defaults` is the rig file's `wearer`."""
    profile = Profile.load(given["profile"]) if given["profile"] else None
    if profile:
        profile.check_drivable(given["profile"])
    settled: dict[str, Any] = {"profile_changes": []}
    if given["source"].partition(":")[0] == "sim":
        settled |= _simulation(defaults, given, profile)
    if given["source"] == _VALVES and given.get("valves", "sim") == "sim":
        raise UserError(
            "--source valves reads the sensor on the valve board of a pam rig. Name its port: "
            "--set valves=/dev/ttyACM0"
        )
    if given["source"] in (TOPIC, _VALVES):
        return Wearer(settled)
    now = given | settled
    rate = convert("--rate", now["rate"], 0.0) if now["rate"] else None
    options: dict[str, Any] = {each.name: now[each.name] for each in fields(ReadOptions)}
    options["rate"] = rate
    source = make_source(now["source"], ReadOptions(**options))
    wearer = Wearer(settled)
    if isinstance(source, SimulatedWearer):
        if profile:
            profile.gain_for(source.stream, "the simulated wearer")
        elif needs_profile:
            tell("Calibrating on the simulated wearer.")
            settled["profile"] = str(scratch / "simulated.profile")
            calibration = source.perform(defaults["calibration"])
            _train_apart(calibration, defaults["method"], settled["profile"])
    elif isinstance(source, Replay):
        recording = source.recording
        wearer.recorded = recording.config
        for note in recording.notes:
            tell(f"Note: {note}")
        if profile:
            check_level(recording, profile)
        elif recording.profiles or (needs_profile and defaults.get("profile") != "optional"):
            for number, (row, data) in enumerate(recorded_profiles(recording)):
                (path := scratch / f"recorded{number}.profile").write_bytes(data)
                settled["profile_changes"].append(f"{row}:{path}")
        if recording.events and (not profile or is_own(recording, [profile])):
            (path := scratch / "events.json").write_text(json.dumps(recording.events))
            wearer.events = str(path)
    return wearer


def is_own(recording: Recording, profiles: Sequence[Profile]) -> bool:
    """Whether these are the profiles of the run that recorded a bag."""
    return len(profiles) == len(recording.profiles) and all(
        Profile.from_bytes(data).to_bytes() == profile.to_bytes()
        for (_, data), profile in zip(recording.profiles, profiles, strict=True)
    )


def recorded_profiles(recording: Recording) -> list[tuple[int, bytes]]:
    if not recording.profiles:
        raise UserError(
            f"{recording.name} holds no profile. Name one with --profile; to make one: "
            "myoros train RECORDING -o PROFILE"
        )
    return recording.profiles


def _train_apart(calibration: Recording, method: str, path: str) -> None:
    """Training loads 100 MB of libraries, which the rig's process would keep for the whole run."""
    fork = multiprocessing.get_context("fork")
    faults = fork.SimpleQueue()

    def work() -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends it at once, and quietly.
        try:
            train([calibration], method).save(path)
        except Exception as error:
            faults.put(explain(error))

    # Not a pool, whose worker would wait for ever if the rig were killed meanwhile.
    (trainer := fork.Process(target=work)).start()
    trainer.join()
    if not faults.empty():
        raise UserError(faults.get())
    if trainer.exitcode:
        raise UserError("The calibration was killed, perhaps for want of memory. Run again.")


def _simulation(
    defaults: dict[str, Any], given: dict[str, str], profile: Profile | None
) -> dict[str, str]:
    """The simulated wearer takes the rig's script, and the shape of the profile or of the rig."""
    address = given["source"].partition(":")[2]
    shape = vars(profile.stream) if profile else defaults
    return {
        "source": f"{defaults['source']}:script={defaults['script']},{address}".rstrip(","),
        **{key: given[key] or str(shape.get(key, "")) for key in ("rate", "channels", "kind")},
    }

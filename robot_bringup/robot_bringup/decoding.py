"""A recording through the whole chain up to the grasp, with no ROS."""

from collections.abc import Iterator, Sequence

from emg_processing.decoding.pipeline import Decision, as_heard, check_level, decide
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.safety.engagement import EventQueue
from emg_runtime.settings import make_settings
from grasp_fsm.laws import sureness
from grasp_fsm.machine import Grasp, GraspMachine
from grasp_fsm.settings import GraspSettings
from robot_bringup.plan import parameters_for, parse_settings
from robot_bringup.wearer import is_own, recorded_profiles


def decode(
    recording: Recording,
    profiles: Profile | Sequence[tuple[int, Profile]],
    settings: GraspSettings | None = None,
) -> Iterator[tuple[Decision, Grasp]]:
    """What a live run decides, leaving out moments of doubt.

    Parameters
    ----------
    recording : Recording
        A bag's Stop and Enable count if it is decoded with its own profiles.
    profiles : Profile, or sequence of (int, Profile)
        One profile, or several with the row from which each is used.
    settings : GraspSettings, optional

    Yields
    ------
    decision : Decision
        With a wake gesture, `verdict.awake` tells the state, and nothing is accepted while asleep.
    grasp : Grasp
        The state machine's `state`, `sigma` and `xi` after it.

    Raises
    ------
    UserError
        If the recording does not fit a profile.

    Examples
    --------
    >>> from myoros import SimulatedWearer, train
    >>> profile = train([SimulatedWearer().perform("quick")])
    >>> max(it.sigma for _, it in decode(SimulatedWearer().perform("grasps", take=2), profile))
    1.0
    """
    schedule = [(0, profiles)] if isinstance(profiles, Profile) else list(profiles)
    stops = [start for start, _ in schedule[1:]] + [len(recording)]
    if schedule and schedule[0][0] == 0 and not recording.profiles:
        check_level(recording, schedule[0][1])
    machine = GraspMachine(settings)
    events = EventQueue(recording.events if is_own(recording, [it for _, it in schedule]) else [])
    for (start, profile), stop in zip(schedule, stops, strict=True):
        machine.follow_profile(profile)
        seconds = profile.windowing.hop / recording.stream.rate
        for decision in decide(recording, profile, start, stop):
            moment, verdict, drives = decision
            for event in events.due(moment.sample):
                machine.apply(event)
            if moment.doubt:
                machine.hold(moment.doubt, seconds)
            else:
                best = verdict.name, sureness(verdict.scores.astype("f4").tolist())
                grasp = machine.step(verdict.accepted, drives, seconds, moment.gap, *best)
                yield as_heard(decision, machine.engagement), grasp


def own_profiles(recording: Recording) -> list[tuple[int, Profile]]:
    """The profiles that were in use while a bag was recorded."""
    name = f"The profile in {recording.name}"
    return [(row, Profile.from_bytes(data, name)) for row, data in recorded_profiles(recording)]


def grasp_settings(recording: Recording, changes: Sequence[str]) -> GraspSettings:
    """A bag's own settings, or the defaults, with changes given as grasp_fsm.NAME=VALUE."""
    given = parse_settings(changes)
    own = parameters_for("grasp_fsm", given)
    if len(own) != len(given):
        raise UserError("Only the state machine can be set here: --set grasp_fsm.NAME=VALUE")
    recorded = recording.config.get("parameters", {}).get("grasp_fsm", {})
    return make_settings(GraspSettings, "grasp_fsm", recorded | own)

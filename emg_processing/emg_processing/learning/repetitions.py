"""Which cues of a recording count: a repetition that is made again replaces the earlier take."""

from dataclasses import replace

from emg_runtime.recording import Recording, is_rest
from emg_runtime.samples import Cue


def latest_repetitions(recording: Recording) -> Recording:
    """The recording with no label on the takes that were replaced."""
    takes: list[tuple[int, Cue, tuple[Cue, Cue]]] = []
    gesture = Cue()
    for row, cue in recording.cues:
        if takes and takes[-1][1] == cue:
            continue
        if cue.name and not is_rest(cue.name):
            gesture = cue
        # The rests of different gestures share their numbers, so a rest goes by its gesture too.
        takes.append((row, cue, (cue, gesture)))
    latest = {key: row for row, _, key in takes}
    cues = [
        (row, Cue() if cue.repetition and latest[key] != row else cue) for row, cue, key in takes
    ]
    return replace(recording, cues=cues)

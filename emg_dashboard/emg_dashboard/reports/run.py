"""The report of `myoros report`: the signal, what was decoded, and what the robot was told."""

import threading
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from emg_dashboard.grid import activity, grid_shape
from emg_dashboard.reports.accuracy import SIMULATED, calibration_section, label
from emg_dashboard.reports.page import new_figure, plot_style, write_page
from emg_dashboard.widgets.colours import BLUE, LINE, ORANGE
from emg_driver.bag.messages import read_messages
from emg_driver.formats import read_recording
from emg_processing.learning.review import review
from emg_processing.learning.training import train
from emg_runtime import samples
from emg_runtime.documents.sections import Section
from emg_runtime.errors import UserError
from emg_runtime.labels import Labels
from emg_runtime.recording import Recording
from emg_study.report import study_sections

_COLUMNS = 900  # Points across a plot.
_MOST_MAPS = 12
_ONE_AT_A_TIME = threading.Lock()  # Matplotlib's style belongs to the whole process.
_TOPICS = ("emg/raw", "emg/quality", "emg/gesture", "hand/command")


def write_bag_report(bags: Sequence[Path], path: Path) -> None:
    """Of one bag, its run and its trials. Of several, their trials, or else the first's run."""
    with _ONE_AT_A_TIME, plot_style():
        studies, name = study_sections(*bags), bags[0].absolute().name
        if len(bags) > 1 and studies:
            write_page(path, f"myoros report: {len(bags)} bags", [], studies)
            return
        recording = read_recording(bags[0])
        run = _Run(bags[0], recording.stream.rate)
        own = [_signal(recording, run), _decisions(recording, run), _calibration(recording)]
        cautions = [SIMULATED] * (recording.origin == samples.SIMULATED)
        if len(bags) > 1:
            cautions.append(f"None of the {len(bags)} bags holds a trial. This is the first alone.")
        sections = [_overview(recording, run), *studies, *filter(None, own)]
        write_page(path, f"myoros report: {name}", cautions, sections)


class _Run:
    """What the nodes published, with times in seconds of the bag's signal."""

    def __init__(self, bag: Path, rate: float) -> None:
        self.lost, self.origin = 0, ""
        self.states: dict[int, Counter[str]] = defaultdict(Counter)
        self.gestures: list[tuple[float, str]] = []
        self.commands: list[tuple[float, float, float]] = []
        self.events: list[tuple[float, str]] = []
        rows = skipped = 0  # A bag may begin mid-run, and samples may be lost.
        for topic, it in read_messages(bag, _TOPICS):
            if topic == "emg/raw":
                skipped = it.first - rows
                rows += len(it.samples) // max(it.channels, 1)
                self.lost, self.origin = self.lost + it.lost, it.origin or samples.LIVE
            elif not rows:
                continue
            elif topic == "emg/quality":
                for channel, state in enumerate(it.states):
                    self.states[channel][state] += 1
            elif topic == "emg/gesture":
                self.gestures.append(((it.tick.sample - skipped) / rate, it.accepted))
            else:
                now = (rows if it.holding else it.tick.sample - skipped) / rate
                # A hold has no sample of its own, and a command may be stored before its block.
                now = max(min(now, rows / rate), self.commands[-1][0] if self.commands else 0.0)
                self.commands.append((now, it.sigma, it.xi))
                event = f"holding: {it.tick.doubt}" if it.holding else it.grasp or "selecting"
                if not self.events or event != self.events[-1][1]:
                    self.events.append((now, event))


def _overview(recording: Recording, run: _Run) -> Section:
    rows = [
        ["Rig", recording.config.get("rig", "not recorded")],
        *(
            [it.capitalize(), getattr(recording, it)]
            for it in Labels._fields
            if getattr(recording, it)
        ),
        ["Signal", f"{recording.stream}, {run.origin}"],
        ["Length", f"{len(recording) / recording.stream.rate:.1f} s"],
        ["Breaks", f"{len(recording.gaps)}, with {run.lost} samples known to be lost"],
        ["Late samples", str(sum(stop - start for start, stop in recording.late))],
        ["Cues", ", ".join(recording.classes) or "none"],
    ]
    return Section("Run", tables=[[["Bag", Path(recording.name).absolute().name], *rows]])


def _lanes(recording: Recording) -> tuple[str, Any]:
    stream = recording.stream
    edges = np.unique(np.linspace(0, len(recording), _COLUMNS + 1).astype(int))
    pieces = [np.nan_to_num(recording.samples[a:b], posinf=0, neginf=0) for a, b in pairwise(edges)]
    centres = np.array([it.mean(axis=0, dtype=float) for it in pieces])
    centre = np.median(centres, axis=0) * (stream.kind == samples.RAW)
    lows = np.array([it.min(axis=0) for it in pieces]) - centre
    highs = np.array([it.max(axis=0) for it in pieces]) - centre
    scale = np.percentile(np.maximum(-lows, highs), 99.5) or 1.0
    figure, (axes,) = new_figure(min(1.2 + 0.4 * stream.channels, 12))
    for channel in range(stream.channels):
        low, high = (channel + 1 - (it[:, channel] / scale).clip(-1, 1) / 2 for it in (lows, highs))
        axes.fill_between(edges[:-1] / stream.rate, low, high, color=BLUE, lw=0.5, rasterized=True)
    axes.set_yticks(range(1, stream.channels + 1, -(-stream.channels // 32)))
    axes.set(xlabel="time (s)", ylabel="channel", ylim=(stream.channels + 0.6, 0.4))
    axes.margins(x=0)
    return f"Each lane spans ±{scale:.3g} {stream.unit}".strip() + ".", figure


def _heat_maps(recording: Recording, shape: tuple[int, int]) -> tuple[str, Any]:
    """One for each cued class, or else for each of a few stretches of the run."""
    stream, step = recording.stream, max(round(recording.stream.rate / 4), 2)
    spans = [(start, stop, label(cue.name)) for start, stop, cue in recording.holds()] or [
        (start, stop, f"{start / stream.rate:.1f} to {stop / stream.rate:.1f} s")
        for start, stop in pairwise(np.unique(np.linspace(0, len(recording), 5).astype(int)))
    ]
    levels: dict[str, list[np.ndarray]] = defaultdict(list)
    for start, stop, name in spans:
        pieces = (recording.samples[at : min(at + step, stop)] for at in range(start, stop, step))
        levels[name] += [activity(it, stream.kind) for it in pieces]
    maps = {it: np.mean(levels[it], axis=0).reshape(shape) for it in list(levels)[:_MOST_MAPS]}
    across, down = min(len(maps), 4), -(-len(maps) // 4)
    figure, (unused,) = new_figure(0.4 + 2.1 * down)
    unused.remove()
    top = max(it.max() for it in maps.values()) or 1.0
    for number, (name, values) in enumerate(maps.items(), 1):
        axes = figure.add_subplot(down, across, number, title=name, xticks=[], yticks=[])
        image = axes.imshow(values, cmap="Blues", vmin=0, vmax=top)
    figure.colorbar(image, ax=figure.axes, label=f"amplitude {stream.unit}".strip())
    some = f" These are the first {len(maps)} of {len(levels)}." if len(levels) > len(maps) else ""
    return f"Heat maps of the grid, row by row from channel 1 at the top left.{some}", figure


def _signal(recording: Recording, run: _Run) -> Section:
    shape = grid_shape(recording.stream.layout, recording.stream.channels)
    faults = [
        [str(channel + 1), state, f"{count / states.total():.1%}"]
        for channel, states in run.states.items()
        for state, count in states.items()
        if state != "ok"
    ]
    return Section(
        "Signal",
        ["No channel showed a fault."] if run.states and not faults else [],
        [[["Channel", "Fault", "Share of the checks"], *faults]] if faults else [],
        [_heat_maps(recording, shape) if shape else _lanes(recording)],
    )


def _decisions(recording: Recording, run: _Run) -> Section | None:
    rate = recording.stream.rate
    names = list(dict.fromkeys([*recording.classes, *(name for _, name in run.gestures if name)]))
    if not (names or run.commands):
        return None
    count = bool(names) + bool(run.commands)
    figure, panels = new_figure(0.8 + min(0.28 * len(names), 8) + 1.8 * bool(run.commands), count)
    if names:
        cued = [(start / rate, stop / rate, cue.name) for start, stop, cue in recording.holds()]
        _bars(panels[0], names, cued, 0.8, LINE, "cued")
        _bars(panels[0], names, _stretches(run.gestures), 0.35, BLUE, "accepted")
        panels[0].set_yticks(range(len(names)), map(label, names))
        panels[0].set_ylim(len(names) - 0.5, -0.5)
    if run.commands:
        times, sigma, xi = np.transpose(run.commands[:: -(-len(run.commands) // (4 * _COLUMNS))])
        panels[-1].plot(times, sigma, color=BLUE, label="closure σ")
        panels[-1].plot(times, xi, "--", color=ORANGE, label="stiffness ξ")
        panels[-1].set_ylim(-0.03, 1.03)
    for panel in panels:
        panel.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=2)
    panels[-1].set(xlabel="time (s)", xlim=(0, len(recording) / rate))
    spent: dict[str, list[float]] = defaultdict(list)
    for start, stop, event in _stretches([*run.events, (len(recording) / rate, "")]):
        spent[event].append(stop - start)
    rows = [[event, str(len(own)), f"{sum(own):.1f}"] for event, own in spent.items()]
    return Section(
        "Decisions",
        tables=[[["The hand's state", "Times", "Seconds"], *rows]] if rows else [],
        figures=[("What was asked, accepted and commanded during the run.", figure)],
    )


def _stretches(timed: list[tuple[float, str]]) -> list[tuple[float, float, str]]:
    changes = timed[:1] + [now for before, now in pairwise(timed) if now[1] != before[1]]
    return [(a[0], b[0], a[1]) for a, b in pairwise(changes + timed[-1:]) if a[1]]


def _bars(
    axes: Any,
    names: list[str],
    stretches: list[tuple[float, float, str]],
    height: float,
    colour: str,
    legend: str,
) -> None:
    for row, name in enumerate(names):
        spans = [(start, stop - start) for start, stop, own in stretches if own == name]
        first = legend if not row else None
        axes.broken_barh(spans, (row - height / 2, height), facecolor=colour, label=first)


def _calibration(recording: Recording) -> Section | None:
    if not any(cue.repetition for _, cue in recording.cues):
        return None
    settings = recording.config.get("parameters", {}).get("dashboard", {})
    try:
        profile = train([recording], settings.get("method", "default"))
    except UserError as error:
        return Section("Calibration", [f"No profile can be trained on this bag. {error}"])
    result = review(recording, profile)
    return calibration_section(result) if result.accuracy is not None else None

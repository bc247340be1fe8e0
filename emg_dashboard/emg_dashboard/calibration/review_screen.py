"""After a calibration: how good it is, what to improve, and saving it."""

from functools import partial

import numpy as np
from nicegui import ui

from emg_dashboard.calibration.flow import Flow
from emg_dashboard.gestures import spoken
from emg_dashboard.link import Link
from emg_dashboard.view import banner, button, note, panel
from emg_processing.learning.review import Review
from emg_runtime.recording import is_rest
from emg_runtime.samples import Cue


def review_screen(rig: Link, flow: Flow, review: Review) -> None:
    if doubt := flow.profile.doubt if flow.profile else "":
        banner(f"This calibration cannot drive a robot. {doubt}", "bad")
    with ui.element("div").classes("halves"):
        with ui.element("div").classes("stack"):
            with panel(review.title):
                _verdict(rig, flow, review)
            with panel("3. Save it"), ui.element("div").classes("line"):
                usual = f"{rig.labels.wearer} {rig.labels.condition}".strip()
                usual = usual or ("simulated" if flow.simulated else "wearer")
                name = ui.input("Profile's name", value=usual)
                name.props("dense outlined maxlength=60").classes("profile-name")
                name.on("keydown.enter", lambda: flow.save(name.value))
                title = "Save it anyway" if doubt else "Save and use"
                button(title, lambda: flow.save(name.value), "save", main=not doubt)
                button("Not now", flow.leave)
        if review.accuracy is not None:
            with ui.element("div").classes("stack"):
                with panel("What each gesture was taken for, in per cent"):
                    _confusion(review)
                with panel("Each repetition"):
                    _repetitions(flow, review)


def _verdict(rig: Link, flow: Flow, review: Review) -> None:
    if review.accuracy is None:
        note("There is none: it takes a method that names gestures, and two repetitions of each.")
    else:
        ui.label(f"{review.accuracy:.1%}").classes("figure")
        note(f"The mean over gestures. {review.how_tested}")
    if flow.simulated:
        banner("The signal is simulated, so this says nothing about people.")
    if rig.has("emg/drives") and flow.profile and not flow.profile.drives:
        banner("Closing and opening look alike, so the hand will not close. Start again.", "bad")
    for advice in review.advice:
        banner(spoken(advice), "warn")
    if review.accuracy is not None and not (review.advice or (flow.profile and flow.profile.doubt)):
        banner("The gestures are told apart well.", "good")


def _confusion(review: Review) -> None:
    # Movements to ignore are made once, so none is held out.
    made = review.confusion.any(axis=1)
    classes, seen = np.array(review.classes), made | review.confusion.any(axis=0)
    with ui.element("div").classes("overflow-auto"), ui.element("table").classes("confusion"):
        with ui.element("tr"):
            ui.html("made&nbsp;↓ seen&nbsp;→", tag="td", sanitize=False).classes("note")
            for name in classes[seen]:
                _cell("th", spoken(name))
        for name, shares in zip(classes[made], review.shares[made][:, seen], strict=True):
            with ui.element("tr"):
                _cell("th", spoken(name))
                for share in shares:
                    cell = _cell("td", f"{100 * share:.0f}" if share >= 0.005 else "·")
                    cell.style(f"background: rgb(21 96 189 / {0.04 + 0.96 * share:.2f})")
                    cell.classes("dark-cell" if share > 0.6 else "")


def _cell(tag: str, text: str) -> ui.element:
    with ui.element(tag) as cell:
        ui.label(text)
    return cell


def _repetitions(flow: Flow, review: Review) -> None:
    rows: dict[str, list[Cue]] = {}
    for cue in sorted(review.repetitions, key=lambda it: it.repetition):
        if not is_rest(cue.name):
            effort = f" at {cue.effort:.0%}" if cue.effort else ""
            rows.setdefault(spoken(cue.name) + effort, []).append(cue)
    can_redo, odd = bool(flow.runner and flow.runner.recording), review.odd
    if can_redo:
        note("Click one to redo it.")
    with ui.element("div").classes("repetitions"):
        for name, cues in rows.items():
            ui.label(name)
            with ui.element("div").classes("line"):
                for cue in cues:
                    share = f"{review.repetitions[cue]:.0%}"
                    icon = "warning" if cue in odd else ""
                    each = button(share, partial(flow.redo, cue), icon)
                    each.props["aria-label"] = f"Redo {name} {cue.repetition}, {share}"
                    each.props("color=negative" if cue in odd else "").set_enabled(can_redo)

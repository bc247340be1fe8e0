"""The Recordings page: search, replay, report, download, rename and delete."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path

from nicegui import ui

from emg_dashboard.calibration.flow import flow_of
from emg_dashboard.calibration.prompter import taught_gestures
from emg_dashboard.downloads import being_read, report_button, zip_button
from emg_dashboard.in_use import profile_in_use
from emg_dashboard.library import delete_bag, minutes, newest_first, rename_bag
from emg_dashboard.link import Link
from emg_dashboard.player import show_player
from emg_dashboard.view import Page, button, follow, heading, later, note, notify, panel
from emg_driver.bag.summary import BagSummary, summarize_bag
from emg_runtime.errors import UserError, explain
from emg_runtime.labels import LONGEST_NAME

_PAGE = 25


@dataclass(frozen=True)
class _Bag:
    path: Path
    wearer: str
    summary: BagSummary | None

    @property
    def facts(self) -> str:
        facts = [self.wearer] if self.wearer else []
        if it := self.summary:
            facts += [_date(it.started), minutes(it.seconds), f"{it.origin} signal"]
            facts += [f"{it.channels} channels at {it.rate:g} Hz"]
            facts += [f"cues: {', '.join(it.classes)}"] if it.classes else []
            facts += [] if it.finished else ["cut short"]
        return " · ".join(facts)


class _Recordings:
    def __init__(self, rig: Link) -> None:
        self._rig, self._edits, self._shown = rig, 0, _PAGE
        self._replayed: Path | None = None
        self._words, self._everyone = "", False
        self._dialog = ui.dialog()
        follow(lambda: self._replayed, self._show, 0.3)

    def _show(self) -> None:
        if self._replayed:
            show_player(self._replayed, partial(self._replay, None))
            return
        rig = self._rig
        with panel("Recordings"):
            with ui.element("div").classes("line"):
                search = ui.input("Search", value=self._words).classes("field")
                search.props("dense outlined debounce=300")
                everyone = ui.switch("Everyone's", value=self._everyone)
            for control in (search, everyone):
                control.on_value_change(lambda: self._filter(search.value, everyone.value))
            follow(self._state, lambda: later(self._bags, self._list), 0.5)
        follow(lambda: (rig.labels, profile_in_use(rig), rig.library.profiles()), self._profiles, 1)

    def _replay(self, bag: Path | None) -> None:
        self._replayed = bag

    def _filter(self, words: str, everyone: bool) -> None:
        self._words, self._everyone, self._shown = words, everyone, _PAGE

    def _show_more(self) -> None:
        self._shown += _PAGE

    def _state(self) -> object:
        rig, chosen = self._rig, (self._words, self._everyone, self._shown, self._edits)
        return chosen, rig.labels, rig.recording, len(rig.library.bags())

    def _bags(self) -> list[_Bag]:
        """Those of the folder, and any that this run has recorded elsewhere."""
        rig = self._rig
        libraries = rig.library.everyone() if self._everyone else [rig.library]
        owners = {bag: it.wearer for it in libraries for bag in it.bags()}
        recorded = {Path(it.data) for it in rig.recent("rig/recording") if it.data}
        elsewhere = {it for it in recorded if it.is_dir() and not self._in_library(it)}
        bags = [
            _Bag(it, owners.get(it, ""), _summary(it)) for it in newest_first({*owners, *elsewhere})
        ]
        words = self._words.casefold().split()
        return [
            it for it in bags if all(w in f"{it.path.name} {it.facts}".casefold() for w in words)
        ]

    def _in_library(self, bag: Path) -> bool:
        return any(bag.parent == it.folder for it in self._rig.library.everyone())

    def _list(self, bags: list[_Bag]) -> None:
        folder = self._rig.folder if self._everyone else self._rig.library.folder
        none = "None matches." if self._words else "None yet. Press Record, or calibrate."
        note(f"{len(bags)} in {folder}." if bags else none)
        for bag in bags[: self._shown]:
            self._bag_entry(bag)
        if len(bags) > self._shown:
            button(f"Show more ({len(bags) - self._shown} left)", self._show_more, "expand_more")

    def _profiles(self) -> None:
        rig = self._rig
        if not (profiles := rig.library.profiles()):
            return
        with panel("Profiles"):
            for path in profiles:
                in_use = " · in use" * (path == profile_in_use(rig).path)
                with _entry(path.stem, _date(path.stat().st_mtime) + in_use):
                    button("Use", partial(_calibrate_page, rig, "use", path), "person")
                    button("Download", partial(ui.download.file, path), "download")

    def _bag_entry(self, bag: _Bag) -> None:
        rig, path = self._rig, bag.path
        if str(path) == rig.recording:
            _entry(path.name, "recording now")
            return
        with _entry(path.name, bag.facts):
            # With fewer gestures, as when a band has moved, a profile could not work this rig.
            whole = bag.summary and set(taught_gestures(rig.protocol)) <= set(bag.summary.classes)
            if whole and bag.wearer in ("", rig.labels.wearer):
                button("Train", partial(_calibrate_page, rig, "learn_from", path), "school")
            button("Replay", partial(self._replay, path), "play_arrow")
            report_button(path)
            zip_button(path)
            if self._in_library(path):
                for name, icon, ask in [
                    ("Rename", "edit", self._ask_name),
                    ("Delete", "delete", self._ask_to_delete),
                ]:
                    button("", partial(ask, path), icon).props(f"aria-label={name} title={name}")

    def _ask_name(self, bag: Path) -> None:
        def rename() -> None:
            self._change(bag, lambda: rename_bag(bag, name.value))

        with self._dialog.clear(), ui.card():
            heading(f"Rename {bag.name}")
            name = ui.input("New name", value=bag.name).on("keydown.enter", rename)
            name.props(f"dense outlined autofocus maxlength={LONGEST_NAME}").classes("full-width")
            with ui.element("div").classes("line"):
                button("Save", rename, main=True)
                button("Cancel", self._dialog.close)
        self._dialog.open()

    def _ask_to_delete(self, bag: Path) -> None:
        with self._dialog.clear(), ui.card():
            heading(f"Delete {bag.name}?")
            note("Its signal, trials and report are gone for good.")
            with ui.element("div").classes("line"):
                button("Keep it", self._dialog.close, main=True)
                delete = partial(self._change, bag, partial(delete_bag, bag))
                button("Delete for good", delete).props("color=negative")
        self._dialog.open()

    def _change(self, bag: Path, change: Callable[[], object]) -> None:
        runner = flow_of(self._rig).runner
        try:
            if being_read[bag] or (runner and runner.bag == bag):
                raise UserError(
                    f"A report or a calibration is using {bag.name}. Try again after it."
                )
            change()
        except (UserError, OSError) as error:
            notify(False, explain(error))
        else:
            self._dialog.close()
        self._edits += 1


def _summary(bag: Path) -> BagSummary | None:
    try:
        return _summary_at(bag, (bag / "metadata.yaml").stat().st_mtime_ns)
    except OSError:
        return None


@lru_cache(maxsize=8192)
def _summary_at(bag: Path, _written: int) -> BagSummary | None:
    return summarize_bag(bag)


def _entry(name: str, facts: str) -> ui.element:
    with ui.element("div").classes("entry").props("role=group") as entry:
        entry.props["aria-label"] = name
        with ui.element("div").classes("grow"):
            ui.label(name).classes("text-weight-medium")
            note(facts)
    return entry


def _calibrate_page(rig: Link, command: str, path: Path) -> None:
    flow = flow_of(rig)
    if flow.runner:
        notify(False, "A calibration is under way. Finish or cancel it first.")
    else:
        flow.drop_work()  # What was trained from a bag can be trained again.
        getattr(flow, command)(path)
        ui.navigate.to("/calibrate")


def _date(seconds: float) -> str:
    return time.strftime("%Y-%m-%d %H:%M", time.localtime(seconds))


VIEWS = [Page("Recordings", _Recordings, order=90)]

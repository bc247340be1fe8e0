"""The Recordings page: list, replay and download."""

import tempfile
import time
import zipfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from nicegui import ui

from emg_dashboard.background import in_background
from emg_dashboard.calibration.flow import Stage, flow_of
from emg_dashboard.library import Library, minutes
from emg_dashboard.link import Link
from emg_dashboard.player import show_player
from emg_dashboard.view import Page, button, follow, note, notify, panel
from emg_driver.bag.summary import summarize_bag
from emg_runtime.errors import explain

_LISTED = 50


def build(rig: Link) -> None:
    chosen: list[Path] = []
    follow(
        lambda: chosen.copy() or (rig.recording, len(_bags(rig))),
        lambda: show_player(chosen[0], chosen.clear) if chosen else _lists(rig, chosen.append),
        0.5,
    )


def _bags(rig: Link) -> list[Path]:
    """Those of the folder, and any that this run has recorded elsewhere."""
    elsewhere = [Path(it.data) for it in rig.recent("rig/recording") if it.data]
    return list(dict.fromkeys([*filter(Path.is_dir, elsewhere[::-1]), *Library(rig.folder).bags()]))


def _lists(rig: Link, replay: Callable[[Path], None]) -> None:
    bags, profiles = _bags(rig), Library(rig.folder).profiles()
    with panel("Recordings"):
        more = f" These are the newest {_LISTED} of {len(bags)}." if len(bags) > _LISTED else ""
        note(f"In {rig.folder}.{more}" if bags else "None yet. Press Record, or calibrate.")
        for bag in bags[:_LISTED]:
            _bag_entry(rig, bag, replay)
    if profiles:
        with panel("Profiles"):
            for path in profiles[:_LISTED]:
                with _entry(path.stem, _date(path.stat().st_mtime)):
                    button("Use", partial(_calibrate_page, rig, "use", path), "person")
                    button("Download", partial(ui.download.file, path), "download")


def _bag_entry(rig: Link, bag: Path, replay: Callable[[Path], None]) -> None:
    summary, running = summarize_bag(bag), str(bag) == rig.recording
    facts = ["recording now"] if running else []
    if summary and not running:
        facts += [_date(summary.started), minutes(summary.seconds), f"{summary.origin} signal"]
        facts += [f"{summary.channels} channels at {summary.rate:g} Hz"]
        facts += [f"cues: {', '.join(summary.classes)}"] if summary.classes else []
        facts += [] if summary.finished else ["cut short"]
    with _entry(bag.name, " · ".join(facts)):
        if running:
            return
        if summary and len(summary.classes) > 1:
            button("Train", partial(_calibrate_page, rig, "learn_from", bag), "school")
        button("Replay", partial(replay, bag), "play_arrow")
        _download_button("Report", "insights", _write_report, bag, ".html")
        _download_button("Download", "download", _write_zip, bag, ".zip")


def _entry(name: str, facts: str) -> ui.element:
    with ui.element("div").classes("entry").props("role=group") as entry:
        entry.props["aria-label"] = name
        with ui.element("div").classes("grow"):
            ui.label(name).classes("text-weight-medium")
            note(facts)
    return entry


def _calibrate_page(rig: Link, command: str, path: Path) -> None:
    flow = flow_of(rig)
    if flow.stage in (Stage.IDLE, Stage.DONE):
        getattr(flow, command)(path)
        ui.navigate.to("/calibrate")
    else:
        notify(False, "A calibration is under way. Finish or cancel it first.")


def _download_button(
    label: str, icon: str, write: Callable[[Path, Path], None], bag: Path, suffix: str
) -> None:
    async def download() -> None:
        made = Path(tempfile.mkdtemp(dir=_scratch().name), bag.name + suffix)
        trigger.props("loading")
        try:
            await in_background(write, bag, made)
            ui.download.file(made)
        except Exception as error:
            notify(False, explain(error))
        finally:
            trigger.props(remove="loading")

    trigger = button(label, download, icon)


@cache
def _scratch() -> tempfile.TemporaryDirectory:
    return tempfile.TemporaryDirectory(prefix="myoros-downloads-")


def _write_zip(bag: Path, path: Path) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for file in [*bag.glob("*.mcap"), *bag.glob("metadata.yaml")]:
            archive.write(file, f"{bag.name}/{file.name}")


def _write_report(bag: Path, path: Path) -> None:
    from emg_dashboard.reports import write_bag_report

    write_bag_report([bag], path)


def _date(seconds: float) -> str:
    return time.strftime("%Y-%m-%d %H:%M", time.localtime(seconds))


VIEWS = [Page("Recordings", build, order=90)]

"""Buttons that make a file from a bag, and hand it to the browser."""

import os
import tempfile
import zipfile
from collections import Counter
from collections.abc import Callable
from functools import cache
from pathlib import Path

from nicegui import ui

from emg_dashboard.background import in_background
from emg_dashboard.view import button, notify
from emg_runtime.errors import explain

being_read: Counter[Path] = Counter()  # Such a bag must keep its name.


def report_button(bag: Path) -> None:
    _download_button("Report", "insights", _write_report, bag)


def zip_button(bag: Path) -> None:
    _download_button("Download", "download", _write_zip, bag)


def _download_button(label: str, icon: str, write: Callable[[Path], Path], bag: Path) -> None:
    async def download() -> None:
        client = ui.context.client  # It outlives the button, which may be drawn anew meanwhile.
        trigger.props("loading")
        being_read[bag] += 1
        try:
            made = await in_background(write, bag)
            with client:
                ui.download.file(made, bag.name + made.suffix)
        except Exception as error:
            with client:
                notify(False, explain(error))
        finally:
            being_read[bag] -= 1
            if not trigger.is_deleted:
                trigger.props(remove="loading")

    trigger = button(label, download, icon)


@cache
def _scratch() -> tempfile.TemporaryDirectory:
    return tempfile.TemporaryDirectory(prefix="myoros-downloads-")


def _new_folder() -> Path:
    return Path(tempfile.mkdtemp(dir=_scratch().name))


def _write_zip(bag: Path) -> Path:
    path = _new_folder() / "bag.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for file in [*bag.glob("*.mcap"), *bag.glob("metadata.yaml")]:
            archive.write(file, f"{bag.name}/{file.name}")
    return path


def _write_report(bag: Path) -> Path:
    """Into the bag's folder, where it is kept even if the page has gone."""
    from emg_dashboard.reports import write_bag_report

    path = (bag if os.access(bag, os.W_OK) else _new_folder()) / "myoros-report.html"
    write_bag_report([bag], path)
    return path

"""What each vendor's export says in its own way. Each reader amends the generic columns."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from emg_driver.formats.columns import Column, Role, column, fold, role_of, signal_unit
from emg_driver.formats.text.cells import filled_width, is_number, number
from emg_driver.formats.text.header import NUMBER, Header
from emg_runtime.channels import listed
from emg_runtime.errors import UserError
from emg_runtime.recording import changes

_VICON_SECTION = re.compile(
    r'"?(devices|trajectories|model outputs|joints|segments|events|gait cycle parameters)[",;\s]*',
    re.IGNORECASE,
)
_TRIGNO_FRAME = 0.0135  # Seconds. Every sensor sends a whole number of samples in one.
# A BrainFlow file has no header. Its width tells the board, and so how many channels it has.
_BRAINFLOW_CHANNELS = {4: 1, 5: 2, 8: 4, 11: 8, 12: 8, 13: 8, 15: 4, 24: 8, 32: 16, 35: 32, 36: 32}


@dataclass
class Table:
    preamble: list[str]
    header: Header
    columns: list[Column]
    notes: list[str]

    def says(self, pattern: str) -> bool:
        return any(re.search(pattern, line[:2000], re.IGNORECASE) for line in self.preamble)


def apply_vendor(table: Table) -> str:
    """Return the name of the format."""
    for name, reader in _VENDORS.items():
        if reader(table):
            return name
    return "table"


def is_delsys(preamble: list[str]) -> bool:
    return any(re.search(r"(?i)trigno discover|x ?\[s\]", line[:2000]) for line in preamble)


def vicon_devices(path: Path, lines: Callable[[], Iterator[str]]) -> tuple[int, int | None] | None:
    """The first and last line of the section with the EMG, if this is Vicon's layout."""
    head = [line for line in islice(lines(), 30) if len(line) < 20_000]
    if not any(map(_VICON_SECTION.fullmatch, head)) or not re.search(
        r"(?i)sub ?frame|context", "".join(head)
    ):
        return None
    titles: dict[int, str] = {}
    with_emg: list[int] = []
    start = -9
    for at, line in enumerate(lines()):
        if found := _VICON_SECTION.fullmatch(line):
            titles[start := at] = found[1]
        elif at - start < 5 and "emg" in line.lower():
            with_emg.append(start)
    devices = [at for at, title in titles.items() if title.lower() == "devices"]
    if not devices:
        raise UserError(
            f"{path} holds no EMG, only: {listed(titles.values())}. "
            "Export it from Nexus again, with Devices."
        )
    first = next((at for at in devices if at in with_emg), devices[0])
    return first, next((at for at in titles if at > first), None)


def _spread(row: list[str], width: int) -> list[str]:
    """A group's name stands only above its first column."""
    names: list[str] = []
    for cell in [*row, *[""] * width][:width]:
        names.append(cell or (names[-1] if names else ""))
    return names


def _amend(
    table: Table, at: int, name: str, unit: str, rate: float | None, about: str = ""
) -> None:
    table.columns[at] = column(name, table.columns[at].values, unit, rate, about)


def _vicon(table: Table) -> bool:
    rows = table.header.above
    start = next((at for at, row in enumerate(rows) if fold("".join(row)) == "devices"), None)
    if start is None or len(rows) < start + 2:
        return False
    rate = next((number(cell) for cell in rows[start + 1] if is_number(cell)), None)
    devices = _spread(rows[-1] if len(rows) > start + 2 else [], len(table.columns))
    for each, device in zip(table.columns, devices, strict=True):
        each.rate = rate
        if each.role is Role.UNKNOWN:
            each.role = role_of(each.name, each.unit, device)
        if device and each.name.isdecimal():
            each.name = f"{device.rpartition(' - ')[2]} {each.name}"
    return True


def _trigno_discover(table: Table) -> bool:
    if not table.says("trigno discover"):
        return False
    rows = table.header.above
    mode = next((at for at, row in enumerate(rows) if "sensor mode" in fold("".join(row))), 0)
    sensors = _spread(rows[mode - 1] if mode else [], len(table.columns))
    for each, sensor in zip(table.columns, sensors, strict=True):
        # Early versions give no unit, and only the whole hertz of the rate, in the name.
        if found := re.search(rf"\(({NUMBER}) ?hz\)", fold(each.name)):
            rate = number(found[1]) or 0
            exact = round(round(rate * _TRIGNO_FRAME) / _TRIGNO_FRAME, 4)
            each.rate = (exact if abs(exact - rate) < 1 else rate) or None
            each.unit = each.unit or ("mV" if each.role is Role.EMG else "")
        if each.role is Role.UNKNOWN:
            each.role = Role.OTHER
        each.name = f"{sensor}: {each.name}" if sensor else each.name
    return True


def _emgworks(table: Table) -> bool:
    pattern = rf"label: (.{{1,200}}?) sampling frequency: ({NUMBER}).{{0,200}}? unit: (\S*)"
    found = [re.search(pattern, line[:1000], re.IGNORECASE) for line in table.preamble]
    facts = {fold(" ".join(it[1].split())): it for it in found if it}
    for at, each in enumerate(table.columns):
        if fact := facts.get(fold(each.name)):
            _amend(table, at, each.name, fact[3], number(fact[2]))
            table.notes.clear()  # The header's several rates are those of its signals.
    return bool(facts) or table.says(r"x ?\[s\]")


def _noraxon(table: Table) -> bool:
    if not table.says(r"noraxon|begin.time|myoresearch"):
        return False
    for each in table.columns:
        # Muscles go by their names, and are the only signals in microvolts.
        if each.role is Role.UNKNOWN and signal_unit(each.unit) == "uV":
            each.role = Role.EMG
    return True


def _biometrics(table: Table) -> bool:
    pattern = r"channel \d+: '(.{1,200})'.{1,200}engineering units: ([^,;\s]*)"
    found = [it for line in table.preamble if (it := re.search(pattern, line[:1000], re.I))]
    for at, fact in enumerate(found[: len(table.columns)]):
        _amend(table, at, fact[1], fact[2], None, "EMG" if signal_unit(fact[2]) == "mV" else "")
    return bool(found)


def _openbci(table: Table) -> bool:
    if not table.says(r"openbci"):
        return False
    if not any(each.role is Role.EMG for each in table.columns):  # Before version 5: no names.
        stated = re.search(r"channels\W{1,9}(\d{1,3})", fold(" ".join(table.preamble)))
        fitting = next((it for it in (16, 8, 4) if it < len(table.columns)), 1)
        _name_board(table.columns, int(stated[1]) if stated else fitting)
    for each in table.columns:
        if each.role is Role.EMG:
            each.unit = each.unit or "uV"
        elif each.role is Role.UNKNOWN:
            each.role = Role.OTHER
    return True


def _brainflow(table: Table) -> bool:
    """A lab may have added a column of labels at either end."""
    whole = table.columns
    columns = next(filter(_is_brainflow, (whole, whole[:-1], whole[1:])), None)
    if columns is None:
        return False
    _name_board(columns, count := _BRAINFLOW_CHANNELS[len(columns)])
    columns[-2].name, columns[-2].role, columns[-1].name = "timestamp", Role.TIME, "marker"
    for each in whole:
        if each not in columns and len(changes(np.nan_to_num(each.values))) < len(each.values) / 20:
            each.role = Role.LABEL
    table.notes.append(
        f"Read as a BrainFlow file: a counter, then {count} channels in uV. "
        "--channels and --unit change that."
    )
    return True


def _is_brainflow(columns: list[Column]) -> bool:
    if len(columns) not in _BRAINFLOW_CHANNELS or any(it.named or it.words for it in columns):
        return False
    counter, stamps, markers = (np.nan_to_num(columns[at].values) for at in (0, -2, -1))
    return bool(1e9 < np.median(stamps) < 4e9 and np.median(markers) == 0 and counter.min() >= 0)


def _name_board(columns: list[Column], channels: int) -> None:
    for at, each in enumerate(columns):
        each.role = Role.OTHER if at else Role.COUNTER
        if 1 <= at <= channels:
            each.name, each.unit, each.role = f"EXG Channel {at - 1}", "uV", Role.EMG


def _opensignals(table: Table) -> bool:
    line = next((it for it in table.preamble if "{" in it and '"column"' in it.lower()), "")
    if not line:
        return False
    text = line[line.index("{") : line.rfind("}") + 1]
    try:
        # A spreadsheet doubles the quotes, and may have put its own separator for the commas.
        text = text.replace('""', '"') if text.startswith('{""') else text
        devices = json.loads(re.sub(r"[;\t]", ",", text))
        facts = [{key.lower(): it for key, it in each.items()} for each in devices.values()]
        described = [
            it
            for device in sorted(facts, key=lambda device: device.get("position", 0))
            for it in _opensignals_columns(device)
        ]
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        table.notes.append("The OpenSignals header is damaged. Check --channels and --rate.")
        return False
    for each, (name, role, unit, rate) in zip(table.columns, described, strict=False):
        each.name, each.role, each.unit, each.rate, each.named = name, role, unit, rate, True
        if not unit and (each.values >= 1).all() and (each.values[each.values < 66] % 1).any():
            each.fault = f"{name}: its counts have marks between thousands. Export it without them."
    return True


def _opensignals_columns(device: dict[str, Any]) -> Iterator[tuple[str, Role, str, float | None]]:
    names = [str(name) for name in device["column"]]
    # The sensors are those of the last columns; a counter and digital pins come first.
    sensors = ([""] * len(names) + [str(it) for it in device.get("sensor", [])])[-len(names) :]
    rate = float(device.get("sampling rate", 0))
    for name, sensor in zip(names, sensors, strict=True):
        role = Role.EMG if "emg" in fold(sensor) else Role.OTHER
        if fold(sensor).startswith(("raw", "custom", "unknown")):
            role = Role.UNKNOWN
        role = Role.COUNTER if fold(name) == "nseq" else role
        unit = "mV" if device.get("convertedvalues") and role is Role.EMG else ""
        yield name, role, unit, rate if rate > 0 else None


def _labchart(table: Table) -> bool:
    names = table.header.names
    if not names or fold(names[0]) != "channeltitle=":
        return False
    if filled_width(names) > len(table.columns):  # Exported without the time.
        for at, name in enumerate(names[1 : len(table.columns) + 1]):
            _amend(table, at, name, "", table.header.rate)
    else:
        _amend(table, 0, "time", "s", None)
    return True


_VENDORS: dict[str, Callable[[Table], bool]] = {
    "Vicon Nexus": _vicon,
    "Delsys Trigno Discover": _trigno_discover,
    "Delsys EMGworks": _emgworks,
    "Noraxon": _noraxon,
    "Biometrics": _biometrics,
    "OpenBCI": _openbci,
    "OpenSignals": _opensignals,
    "LabChart": _labchart,
    "BrainFlow": _brainflow,
}

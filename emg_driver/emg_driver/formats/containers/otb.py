"""OTBioLab+ archives: a tar with 16-bit samples in a .sig file, and an .xml of the same name."""

import re
import tarfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from emg_driver.formats.columns import Column, Role, role_of
from emg_driver.formats.contents import Contents, ReadOptions
from emg_driver.formats.limits import check_columns, check_unpacked, library_reading
from emg_driver.formats.selection import select
from emg_runtime.channels import listed
from emg_runtime.errors import UserError

_NO_ELECTRODE = re.compile(r"aux|buffer|ramp|control|quaternion|load ?cell", re.IGNORECASE)


def read_otb(path: Path, options: ReadOptions) -> Contents:
    with library_reading(path, "OTB archive"), tarfile.open(path) as archive:
        members = {it.name: it for it in archive if it.isfile()}
        check_unpacked(path, 2 * sum(it.size for it in members.values()))
        signals = [it for it in members if it.endswith(".sig") and f"{it[:-4]}.xml" in members]
        if not signals:
            raise UserError(
                f"{path} is an archive of {listed(members, 10)}, with no .sig and .xml of one "
                "name. Unpack it, or export it from OTBioLab as MAT."
            )
        fitting = [it for it in signals if options.field in ("", it)]
        if len(fitting) != 1:
            raise UserError(f"{path} holds the signals {listed(signals)}. Name one with --field.")
        data, text = (
            archive.extractfile(it).read()  # type: ignore[union-attr]
            for it in (fitting[0], f"{fitting[0][:-4]}.xml")
        )
        columns = _columns(path, ElementTree.fromstring(text), data)
    return select(path, "OTB", columns, options)


def _columns(path: Path, device: ElementTree.Element, data: bytes) -> list[Column]:
    count, rate = int(device.attrib["DeviceTotalChannels"]), float(device.attrib["SampleFrequency"])
    check_columns(path, count)
    if (bits := device.get("ad_bits", "16")) not in ("12", "16"):
        raise UserError(f"{path} has samples of {bits} bits. Export it from OTBioLab as MAT.")
    samples = np.frombuffer(data, "<i2", len(data) // (2 * count) * count).reshape(-1, count)
    columns = [Column(f"ch{at + 1}", samples[:, at], "counts", rate) for at in range(count)]
    for adapter in device.iter("Adapter"):
        for channel in adapter.iter("Channel"):
            at = int(adapter.get("ChannelStartIndex", 0)) + int(channel.attrib["Index"])
            kind = f"{adapter.get('ID', '')} {channel.get('ID', '')}"
            if _NO_ELECTRODE.search(kind) or role_of(kind) is Role.OTHER:
                columns[at].name, columns[at].role = f"{channel.get('ID')} {at + 1}", Role.OTHER
    return columns

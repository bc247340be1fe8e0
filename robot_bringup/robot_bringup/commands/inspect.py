import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument

from robot_bringup.commands.options import Json, reads_recordings

if TYPE_CHECKING:
    from emg_driver.formats import ReadOptions


@reads_recordings
def inspect(
    file: Annotated[Path, Argument(help="A recording, a bag or a profile.")],
    as_json: Json = False,
    *,
    reading: "ReadOptions",
) -> None:
    """Show what a file holds."""
    from emg_driver.formats import read_contents
    from emg_runtime.channels import printable

    if _is_profile(file):
        facts = _about_profile(file)
    else:
        contents = read_contents(file, reading)
        events, (samples, count) = contents.events, contents.samples.shape
        facts = {
            "format": contents.format,
            "channels": count,
            "names": contents.names,
            "samples": samples,
            "rate": contents.rate,
            "seconds": samples / contents.rate if contents.rate else None,
            "unit": contents.unit or None,
            "kind": contents.kind,
            "classes": list(dict.fromkeys(it.name for _, it in events.get("cues", []) if it.name)),
            "gaps": len(events.get("gaps", [])),
            "simulated": events.get("origin") == "simulated",
            "others": contents.others,
            "notes": contents.notes,
        }
    if as_json:
        print(json.dumps(facts, indent=1))
        return
    notes = facts.pop("notes", [])
    for name, value in facts.items():
        print(f"{name:10} {_in_words(name, value)}")
    for note in notes:
        print(f"{'note':10} {printable(note)}")


def _in_words(name: str, value: Any) -> str:
    from emg_runtime.channels import listed

    if value is None:
        return f"unknown; pass --{name}" if name in ("rate", "unit") else "unknown"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return listed(value, 12 if name == "others" else 64) if value else "none"
    return (
        (f"{value:.8g} Hz" if name == "rate" else f"{value:g}")
        if isinstance(value, float)
        else str(value)
    )


def _is_profile(path: Path) -> bool:
    import zipfile

    if not path.is_file():
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            return "profile.json" in archive.namelist()
    except Exception:  # zipfile has many ways to fail, and the reader will name the fault.
        return path.suffix == ".profile"


def _about_profile(path: Path) -> dict[str, Any]:
    from emg_processing.profile import Profile

    profile = Profile.load(path)
    return {
        "format": "profile",
        "method": profile.method,
        **vars(profile.stream),
        "unit": profile.stream.unit or None,
        "classes": list(profile.classes),
        "drives": profile.drives is not None,
        "simulated": profile.about.get("simulated", False),
    }

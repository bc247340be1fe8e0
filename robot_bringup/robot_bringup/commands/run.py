import tempfile
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Optional

from typer import Argument, Exit, Option

from robot_bringup.commands.options import Settings, reads_recordings

if TYPE_CHECKING:
    from emg_driver.formats import ReadOptions


@reads_recordings
def run(
    rig: Annotated[str, Argument(help="A rig's name, such as ubhand, or a rig file.")],
    source: Annotated[str, Option(help="sim (the default), replay:FILE, topic, or a device.")] = "",
    profile: Annotated[str, Option(help="The wearer's profile. sim and bags need none.")] = "",
    record: Annotated[str, Option(metavar="BAG", help="Record every topic to a new bag.")] = "",
    duration: Annotated[Optional[float], Option(help="End after this many seconds.")] = None,
    speed: Annotated[
        Optional[float], Option(help="Times real time, for sim or a file. 0: as fast as it goes.")
    ] = None,
    headless: Annotated[bool, Option("--headless", help="Start no dashboard.")] = False,
    port: Annotated[Optional[int], Option(help="The dashboard's port.")] = None,
    separate: Annotated[bool, Option("--separate", help="One process for each node.")] = False,
    namespace: Annotated[str, Option(help="Lets two rigs run side by side.")] = "",
    settings: Settings = None,
    *,
    reading: "ReadOptions",
) -> None:
    """Run a rig. With no options, a simulated wearer drives simulated hardware."""
    from robot_bringup.plan import make_plan, parse_settings
    from robot_bringup.rig import as_text, load_rig
    from robot_bringup.running import run_plan

    flags = {
        "source": source,
        "profile": profile,
        "record": record,
        "duration": duration,
        "speed": speed,
        "headless": headless or None,
        "port": port,
        **vars(reading),
    }
    given = {name: as_text(value) for name, value in flags.items() if value not in (None, "")}
    given |= parse_settings(settings or [])
    with tempfile.TemporaryDirectory(prefix="myoros-") as scratch:
        plan = make_plan(load_rig(rig), given, Path(scratch), partial(print, flush=True))
        raise Exit(run_plan(plan, namespace, separate))

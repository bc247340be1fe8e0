import tempfile
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Optional

from typer import Argument, Exit, Option
from typer.core import TyperCommand

from robot_bringup.commands.options import Settings, reads_recordings

if TYPE_CHECKING:
    from emg_driver.formats import ReadOptions

_MORE_HELP = "`myoros list rigs` names the rigs, and `myoros run RIG --help` adds one's arguments."


class Command(TyperCommand):
    """`myoros run RIG --help` ends with that rig's own arguments."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if set(args) & set(ctx.help_option_names) and not ctx.resilient_parsing:
            valued = {
                name for it in self.params if not getattr(it, "is_flag", True) for name in it.opts
            }
            words = [it for before, it in pairwise(["", *args]) if before not in valued]
            if rig := next((it for it in words if not it.startswith("-")), ""):
                self.epilog = _describe(
                    rig, {name.lstrip("-") for it in self.params for name in it.opts}
                )
        return super().parse_args(ctx, args)

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        formatter.write(f"\n{self.epilog or _MORE_HELP}\n")


def _describe(name: str, flags: set[str]) -> str:
    from robot_bringup.rig import as_text, load_rig

    rig = load_rig(name)
    lines = [f"{rig.name}: {rig.description}", "", "Its arguments, for --set NAME=VALUE:"]
    for key, about in rig.arguments.items():
        if key not in flags:
            choices = ", ".join(map(as_text, about.get("choices", ())))
            usual = f"{key}={as_text(about.get('default', ''))}"
            text = about.get("description", "") + (f" [{choices}]" if choices else "")
            lines.append(f"  {usual:23} {text}")
    return "\n".join(
        [*lines, "", f"Its nodes, for --set NODE.PARAMETER=VALUE: {', '.join(rig.nodes)}."]
    )


def _rigs(incomplete: str) -> list[str]:
    from robot_bringup.rig import shipped_rigs

    return [name for name in shipped_rigs() if name.startswith(incomplete)]


@reads_recordings
def run(
    rig: Annotated[
        str, Argument(help="A rig's name, such as ubhand, or a rig file.", autocompletion=_rigs)
    ],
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
    joy: Annotated[bool, Option("--joy", help="Publish each decision as sensor_msgs/Joy.")] = False,
    udp: Annotated[
        str, Option(metavar="HOST:PORT", help="Send each decision there, as JSON.")
    ] = "",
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
        "joy": joy or None,
        "udp": udp,
        **vars(reading),
    }
    given = {name: as_text(value) for name, value in flags.items() if value not in (None, "")}
    given |= parse_settings(settings or [])
    with tempfile.TemporaryDirectory(prefix="myoros-") as scratch:
        plan = make_plan(load_rig(rig), given, Path(scratch), partial(print, flush=True))
        raise Exit(run_plan(plan, namespace, separate))

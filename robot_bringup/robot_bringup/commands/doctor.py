from pathlib import Path
from typing import Annotated, Optional

from typer import Option

from robot_bringup.commands.options import Channels, Kind, Rate, Unit


def doctor(
    source: Annotated[str, Option(help="Listen to this source, such as serial:PORT.")] = "",
    profile: Annotated[Optional[Path], Option(help="Check that this fits the source.")] = None,
    bus: Annotated[str, Option(metavar="PORT", help="Check the servos on this port.")] = "",
    duration: Annotated[float, Option(min=1, max=3600, help="Seconds to listen.")] = 5,
    rate: Rate = None,
    channels: Channels = "",
    unit: Unit = "",
    kind: Kind = "",
) -> None:
    """Check the installation, the ports, a source and a servo bus, and say what to mend."""
    import textwrap
    from collections.abc import Iterable

    from emg_runtime.errors import UserError
    from robot_bringup.checkup import Finding, installation, ports

    faults = []

    def show(title: str, findings: Iterable[Finding]) -> None:
        print(title, flush=True)
        for fine, text in findings:
            mark = {True: "ok", False: "FAULT", None: "note"}[fine]
            print(f"  {mark:6}{textwrap.indent(text, ' ' * 8).lstrip()}", flush=True)
            faults.extend([text] if fine is False else [])

    if profile and not source:
        raise UserError("--profile is checked against a source. Name one with --source.")
    show("Installation", installation.check_installation())
    show("Ports", ports.check_ports())
    if source:
        from emg_driver.formats import ReadOptions
        from robot_bringup.checkup.signal import check_source

        options = ReadOptions(rate, channels, unit, kind)
        show("Source (keep the arm relaxed)", check_source(source, options, duration, profile))
    if bus:
        from synergy_controller.servos.doctor import check_bus

        show("Servo bus", check_bus(bus))
    if faults:
        count = "1 fault" if len(faults) == 1 else f"{len(faults)} faults"
        raise UserError(f"Found {count}. Start with: {faults[0]}")
    print("No faults found." + ("" if source or bus else " To check devices: --source, --bus."))

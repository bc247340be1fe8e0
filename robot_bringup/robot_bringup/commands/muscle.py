from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from robot_bringup.commands import options
from robot_bringup.commands.options import Force


def muscle(
    measurements: Annotated[
        Path, Argument(metavar="CSV", help="Pressure in bar and unloaded contraction in mm.")
    ],
    output: Annotated[Path, Option("--output", "-o", metavar="ROBOT.yaml", help="The new file.")],
    robot: Annotated[str, Option(help="The robot that gets this muscle, or its file.")] = "pam",
    force: Force = False,
) -> None:
    """Fit a McKibben muscle's curve, and write a robot file for the pam rigs."""
    import numpy as np

    from emg_runtime.documents.files import check_output
    from emg_runtime.errors import UserError
    from pam_valve_driver.curve import fit_curve, read_measurements
    from pam_valve_driver.refitting import write_with_curve

    if not output.suffix:
        raise UserError(f"A rig would take {output} for a shipped robot. Write {output}.yaml.")
    check_output(output, force)
    bar, millimetres = read_measurements(measurements)
    curve = fit_curve(bar, millimetres)
    fitted, scale = write_with_curve(robot, curve, output)
    error = np.sqrt(np.mean(np.square(1000 * curve.contraction(bar) - millimetres)))
    print(
        f"Wrote {output}: {1000 * curve.contraction(curve.highest):.1f} mm at {curve.highest:g} "
        f"bar, with an RMS error of {error:.2f} mm over {len(bar)} points."
    )
    for name, pressures in fitted.targets.items():
        print(f"  {name}: {' '.join(f'{it:.2f}' for it in pressures)} bar")
    print(f"Use it with --set robot={output}")
    if scale < 1:
        options.warn(f"The targets were out of this muscle's reach, so they are {scale:.0%} now.")
    if error > 0.05 * millimetres.max():
        options.warn("The points lie far from any rising curve. Check the measurements.")

"""A robot's description as its maker publishes it → one plain URDF that any program can read."""

import atexit
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from emg_runtime.documents.files import robot_file
from emg_runtime.documents.packages import find_package
from emg_runtime.documents.urdf import Robot
from emg_runtime.errors import UserError, install_advice

_PACKAGE, _FILE = "package://", "file://"
_XACRO_SECONDS = 60
_LAST_BONE = 0.6  # Of the bone before it: nothing tells how long a last link is.
Pairs = tuple[tuple[str, str], ...]


class Description(NamedTuple):
    urdf: Path  # With absolute mesh paths. Unless it is the source, it ends with this process.
    source: Path
    missing: list[str]  # Meshes. Their links are drawn from their joints.

    @property
    def warning(self) -> str:
        if not self.missing:
            return ""
        return (
            f"{len(self.missing)} meshes of {self.source.name} are missing, such as "
            f"{self.missing[0]}. Those links are drawn from their joints."
        )


def describe(
    path: str | Path,
    arguments: Mapping[str, str] | None = None,
    packages: Mapping[str, str | Path] | None = None,
) -> Description:
    """Expand a xacro, and find the meshes.

    Parameters
    ----------
    path
        A URDF or xacro file, or its ``package://`` address.
    arguments
        For the xacro.
    packages
        The folders of packages that are neither installed nor near the file.

    Raises
    ------
    UserError
        If the file, an argument or an included package is missing, or the result is no URDF.
    """
    folders = {name: str(Path(it).expanduser().absolute()) for name, it in (packages or {}).items()}
    for name, folder in folders.items():
        if not os.path.isdir(folder):
            raise UserError(f"The package {name} is not at {folder}. Correct that folder.")
    source = _locate(str(path), folders.get if packages else find_package) or _locate(
        str(path), find_package
    )
    if source is None:
        raise UserError(
            f"Cannot find the package of {path}. Source the workspace that has it, or add its "
            "folder to ROS_PACKAGE_PATH."
        )
    try:
        text = source.read_bytes()
    except OSError as error:
        raise UserError(f"Cannot read the URDF {source}: {error.strerror}.") from error
    return _describe(source, text, tuple((arguments or {}).items()), tuple(folders.items()))


def describe_named(text: str | Path) -> Description:
    """Of a shipped robot's name, or of ``FILE [NAME:=VALUE]...`` as xacro takes it."""
    name, arguments = split_arguments(str(text))
    if Path(name).name == name and not Path(name).exists():
        name = str(robot_file(name.removesuffix(".urdf"), ".urdf"))
    return describe(name, arguments)


def split_arguments(text: str) -> tuple[str, dict[str, str]]:
    """The file, whose name may have spaces, and the arguments after it.

    >>> split_arguments("my arm.xacro ur_type:=ur5e xyz:='0 0 1'")
    ('my arm.xacro', {'ur_type': 'ur5e', 'xyz': '0 0 1'})
    """
    first = re.search(r"\s+\w+:=", text)
    if not first:
        return text, {}
    try:
        return text[: first.start()], parse_arguments(shlex.split(text[first.start() :]))
    except ValueError as error:
        raise UserError(f"{text} has an open quote. Close it.") from error


def parse_arguments(words: list[str]) -> dict[str, str]:
    """From xacro's NAME:=VALUE."""
    if wrong := [it for it in words if not re.match(r"\w+:=", it)]:
        raise UserError(f"{wrong[0]!r} is no xacro argument. Write NAME:=VALUE.")
    return {name: value for name, _, value in (it.partition(":=") for it in words)}


def resolve_meshes(
    text: str | bytes, source: Path | None = None, packages: Mapping[str, str] | None = None
) -> tuple[str, list[str]]:
    """The URDF with absolute mesh paths and bones for missing meshes, and the missing ones."""
    robot = Robot(text, str(source or "The URDF"))
    root, missing = ElementTree.fromstring(text), set()

    @cache
    def folder_of(name: str) -> str | Path | None:
        return (packages or {}).get(name) or find_package(name, source)

    for link in root.findall("link"):
        for tag in ("visual", "collision"):
            shapes = link.findall(tag)
            for shape in shapes:
                if (mesh := shape.find("geometry/mesh")) is None:
                    continue
                name = mesh.get("filename", "")
                if file := _mesh_file(name, source, folder_of):
                    mesh.set("filename", f"{_FILE}{file}")
                else:
                    missing.add(name)
                    link.remove(shape)
            if shapes and link.find(tag) is None:
                link.extend(_bones(robot, link.attrib["name"], tag))
    return ElementTree.tostring(root, "unicode"), sorted(missing)


@cache
def _describe(source: Path, text: bytes, arguments: Pairs, packages: Pairs) -> Description:
    folders = dict(packages)
    if source.suffix == ".xacro" or b"<xacro:" in text:
        text = _expand(source, dict(arguments), folders)
    elif arguments:
        raise UserError(f"{source} is a plain URDF, so it takes no {arguments[0][0]}:=. Drop it.")
    elif b"<mesh" not in text:
        Robot(text, str(source))
        return Description(source, source, [])
    resolved, missing = resolve_meshes(text, source, folders)
    urdf = _scratch() / f"{source.name.partition('.')[0]}.urdf"
    urdf.write_text(resolved, encoding="utf-8")
    return Description(urdf, source, missing)


def _scratch() -> Path:
    folder = tempfile.mkdtemp(prefix="myoros-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def _locate(name: str, folder_of: Callable[[str], str | Path | None]) -> Path | None:
    if not name.startswith(_PACKAGE):
        return Path(name.removeprefix(_FILE)).expanduser()
    package, _, inside = name.removeprefix(_PACKAGE).partition("/")
    return Path(folder, inside) if (folder := folder_of(package)) else None


def _mesh_file(
    name: str, source: Path | None, folder_of: Callable[[str], str | Path | None]
) -> Path | None:
    tried = [found] if (found := _locate(name, folder_of)) else []
    if source:
        folder = source.absolute().parent
        tried = [folder / it for it in tried]
        if name.startswith(_PACKAGE):  # Exporters name a package that was never published.
            whole = name.removeprefix(_PACKAGE)
            ends = (whole, whole.partition("/")[2])
            tried += [base / end for base in (folder, folder.parent) for end in ends]
    return next((it.resolve() for it in tried if it.is_absolute() and os.path.isfile(it)), None)


def _expand(source: Path, arguments: dict[str, str], packages: dict[str, str]) -> bytes:
    """In a process of its own, as xacro finds packages only through the environment."""
    if not find_spec("xacro"):
        raise UserError(f"{source.name} needs xacro, which is missing. {install_advice('xacro')}")
    prefix = _scratch()
    index = prefix / "share/ament_index/resource_index/packages"
    index.mkdir(parents=True)
    command = [sys.executable, "-P", "-c", "import xacro; xacro.main()", str(source.absolute())]
    command += [f"{name}:={value}" for name, value in arguments.items()]
    wanted = set(packages) | set(re.findall(r"\$\(find (\w+)\)", source.read_text("latin-1")))
    linked: dict[str, Path] = {}
    while True:
        for name in wanted - set(linked):
            if folder := packages.get(name) or find_package(name, source):
                linked[name] = Path(folder)
                (index / name).touch()
                (prefix / "share" / name).symlink_to(folder)
        try:
            result = subprocess.run(
                command,
                env=os.environ | {"AMENT_PREFIX_PATH": str(prefix)},
                capture_output=True,
                stdin=subprocess.DEVNULL,
                timeout=_XACRO_SECONDS,
            )
        except subprocess.TimeoutExpired as error:
            raise UserError(f"xacro does not finish {source}. Check its includes.") from error
        if not result.returncode:
            return result.stdout
        problem = " ".join(
            re.sub(r"\x1b\[\d+m", "", result.stderr.decode(errors="replace")).split()
        )
        absent = re.search(r"package '([\w-]+)' not found", problem)
        if not absent:
            raise UserError(
                f"xacro cannot expand {source}: {problem[:400]}. If it needs an argument, write "
                "NAME:=VALUE after the file's name."
            )
        if absent[1] in wanted:
            raise UserError(
                f"{source} needs the package {absent[1]}. Source the workspace that has it, add "
                f"its folder to ROS_PACKAGE_PATH, or give `hand new` --package {absent[1]}=DIR."
            )
        wanted.add(absent[1])


def _bones(robot: Robot, link: str, tag: str) -> list[ElementTree.Element]:
    """A rod from the link's own joint to each of the next."""
    spans = [np.linalg.norm(it.origin[:3, 3]) for it in robot.joints.values()]
    radius = max(0.1 * float(max(spans, default=0.1)), 0.002)
    ends = [it.origin[:3, 3] for it in robot.joints.values() if it.parent == link]
    if not ends:
        above = [it.origin for it in robot.joints.values() if it.child == link]
        ends = [_LAST_BONE * it[:3, :3].T @ it[:3, 3] for it in above]
    solids = [("sphere", {"radius": f"{1.2 * radius:.5f}"}, np.zeros(3), "0 0 0")]
    for end in ends:
        if (length := np.linalg.norm(end)) > radius:
            turn = f"0 {np.arccos(end[2] / length):.5f} {np.arctan2(end[1], end[0]):.5f}"
            size = {"radius": f"{radius:.5f}", "length": f"{length:.5f}"}
            solids.append(("cylinder", size, end / 2, turn))
    bones = []
    for kind, size, middle, turn in solids:
        bones.append(bone := ElementTree.Element(tag))
        ElementTree.SubElement(bone, "origin", xyz=" ".join(f"{x:.5f}" for x in middle), rpy=turn)
        ElementTree.SubElement(ElementTree.SubElement(bone, "geometry"), kind, size)
    return bones

"""A URDF as a MuJoCo model, to which a twin adds its actuators and its scene."""

from functools import lru_cache
from typing import Any
from xml.etree import ElementTree

import numpy as np

from arm_controller.poses import quaternion_of
from emg_runtime.documents.meshes import read_mesh
from emg_runtime.documents.urdf import Robot
from emg_runtime.errors import UserError, require

TIMESTEP = 0.002
_HULL_VERTICES = 64
_COMPILER = {
    "fusestatic": "false",  # Every link keeps its name.
    "balanceinertia": "true",
    "boundmass": "0.001",
    "boundinertia": "1e-8",
}


def load_mujoco() -> Any:
    return require("mujoco", "The physics twin", "myoros[twin]")


def robot_spec(urdf: str | bytes) -> Any:
    """An MjSpec with a body for each link and a joint for each moving joint, under their names.

    It has no actuators. Mimic joints follow their leaders. A mesh collides as its convex hull.
    """
    mujoco, robot = load_mujoco(), Robot(urdf)
    root = ElementTree.fromstring(urdf)
    for parent in [root, *root.findall("link"), *root.findall("joint")]:
        for child in [it for it in parent if it.tag in ("visual", "mimic", "mujoco")]:
            parent.remove(child)
    for link in root.findall("link"):
        for shape in [it for it in link.findall("collision") if it.find("*/mesh") is not None]:
            link.remove(shape)  # MuJoCo reads neither DAE nor text STL.
        for shape in link.findall("collision"):
            shape.attrib.pop("name", None)
    ElementTree.SubElement(ElementTree.SubElement(root, "mujoco"), "compiler", _COMPILER)
    try:
        spec = mujoco.MjSpec.from_string(ElementTree.tostring(root, "unicode"))
    except ValueError as error:
        raise _refusal(error) from error
    for number, solid in enumerate(it for it in robot.collisions if it.kind == "mesh"):
        mesh = spec.add_mesh(name=f"mesh{number}", maxhullvert=_HULL_VERTICES)
        mesh.uservert = (_hull(solid.file) * solid.size).ravel()
        geom = spec.body(solid.link).add_geom(type=mujoco.mjtGeom.mjGEOM_MESH, meshname=mesh.name)
        geom.pos, geom.quat = solid.origin[:3, 3], np.roll(quaternion_of(solid.origin), 1)
    spec.option.timestep = TIMESTEP
    spec.option.integrator = mujoco.mjtIntegrator.mjINT_IMPLICITFAST
    # The default cone lets a held object creep out of a grip that should hold it.
    spec.option.cone, spec.option.impratio = mujoco.mjtCone.mjCONE_ELLIPTIC, 100
    for joint in robot.joints.values():
        if joint.mimic:
            leader, multiplier, offset = joint.mimic
            rule = spec.add_equality(type=mujoco.mjtEq.mjEQ_JOINT, name1=joint.name, name2=leader)
            rule.data[:5] = offset, multiplier, 0, 0, 0
            rule.solref, rule.solimp[:2] = (2 * TIMESTEP, 1), (0.999, 0.999)
    for body in spec.bodies:
        _merge_capsules(spec, body)
    return spec


def compile_spec(spec: Any) -> tuple[Any, Any]:
    """The MjModel and its MjData."""
    try:
        model = spec.compile()
    except ValueError as error:
        raise _refusal(error) from error
    return model, load_mujoco().MjData(model)


@lru_cache(maxsize=128)
def _hull(file: str) -> np.ndarray:
    from scipy.spatial import ConvexHull

    vertices = read_mesh(file)[0]
    return vertices[ConvexHull(vertices, qhull_options="QJ").vertices]


def _refusal(error: ValueError) -> UserError:
    problem = " ".join(str(error).split())
    return UserError(f"MuJoCo cannot build this robot: {problem}. Correct its URDF.")


def _merge_capsules(spec: Any, body: Any) -> None:
    """URDF has no capsule, so it is written as a cylinder with a sphere on its end."""
    kinds = load_mujoco().mjtGeom
    for cylinder in [it for it in body.geoms if it.type == kinds.mjGEOM_CYLINDER]:
        radius, half = cylinder.size[:2]
        axis = np.zeros(3)
        load_mujoco().mju_rotVecQuat(axis, np.array([0.0, 0.0, half]), cylinder.quat)
        for sphere in [it for it in body.geoms if it.type == kinds.mjGEOM_SPHERE]:
            gap = min(np.linalg.norm(cylinder.pos + end - sphere.pos) for end in (axis, -axis))
            if gap < 1e-5 and sphere.size[0] == radius:
                cylinder.type = kinds.mjGEOM_CAPSULE
                spec.delete(sphere)

"""The triangles of a mesh file. trimesh is imported only for a robot that has one."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from emg_runtime.errors import UserError, require

SUFFIXES = (".stl", ".obj", ".dae", ".ply", ".glb")


@lru_cache(maxsize=128)
def read_mesh(path: str) -> tuple[np.ndarray, np.ndarray]:
    """Read a mesh as rviz does: a DAE's unit counts, and its up axis does not.

    Returns
    -------
    vertices : float32 (n, 3)
    faces : uint32 (m, 3)

    Raises
    ------
    UserError
        If the file is no mesh.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise UserError(f"{path} is no mesh that myoros reads. Use one of {', '.join(SUFFIXES)}.")
    trimesh = require("trimesh", "A robot with meshes")
    if suffix == ".dae":
        require("collada", "A DAE mesh", "pycollada")
    try:
        scene = trimesh.load_scene(path, skip_materials=True)
        units = next((it.units for it in scene.geometry.values() if it.units), None)
        scale = trimesh.units.unit_conversion(units, "meters") if units else 1.0
        mesh = scene.to_mesh()
    except Exception as error:  # Each format's parser has errors of its own.
        raise UserError(f"The mesh {path} is damaged ({error}). Copy it again.") from error
    if not len(mesh.faces):
        raise UserError(f"The mesh {path} has no triangles. Copy it again; it may be in Git LFS.")
    return (scale * np.asarray(mesh.vertices)).astype("<f4"), np.asarray(mesh.faces, "<u4")

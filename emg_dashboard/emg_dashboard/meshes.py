"""Serves the robot's own meshes. A request names a key, never a path."""

import hashlib
import struct

from fastapi import Response

from emg_runtime.documents.meshes import read_mesh
from emg_runtime.errors import UserError

ROUTE = "/meshes/{key}"
_offered: dict[str, str] = {}


def offer(file: str) -> str:
    """The address at which a mesh of a robot's description can now be fetched."""
    key = hashlib.sha256(file.encode()).hexdigest()[:24]
    _offered[key] = file
    return ROUTE.format(key=key)


def serve(key: str) -> Response:
    """The count of vertices, their coordinates, then the triangles: nothing of the file itself.

    It is not async, so a large mesh is read beside the loop that serves Stop.
    """
    if key not in _offered:
        return Response(status_code=404)
    try:
        vertices, faces = read_mesh(_offered[key])
    except UserError as error:
        return Response(str(error), 422, media_type="text/plain")
    data = struct.pack("<I", len(vertices)) + vertices.tobytes() + faces.tobytes()
    return Response(data, media_type="application/octet-stream")

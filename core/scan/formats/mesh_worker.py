"""Run as a script by `mesh.py`: reads the mesh that it is given, and saves its vertices and triangles."""

import sys
from types import ModuleType

import numpy as np

VERTICES, FACES = "vertices.npy", "faces.npy"
NO_OPEN3D = 77


def convert(name: str) -> int:
    # Its machine learning takes most of the time of importing it.
    sys.modules["open3d.ml"] = ModuleType("open3d.ml")
    try:
        import open3d
    except (ImportError, OSError):
        return NO_OPEN3D
    # The older reader, open3d.io, drops every face that has more than three corners.
    mesh = open3d.t.io.read_triangle_mesh(name)
    np.save(VERTICES, mesh.vertex.positions.numpy())
    np.save(FACES, mesh.triangle.indices.numpy() if "indices" in mesh.triangle else np.empty((0, 3), int))
    return 0


if __name__ == "__main__":
    sys.exit(convert(sys.argv[1]))

"""Meshes, as phones export them. Open3D reads the triangles, and points are spread evenly over those."""

import subprocess
import sys
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import numpy as np
import psutil

from ...arrays import Floats
from ...errors import FileError
from ...limits import check_limit
from ...progress import checkpoint, pieces
from . import mesh_worker
from .base import BLOCK_POINTS, Block, ScanReader, scratch_folder

# Two or three to the face of each 5 cm cube.
POINTS_PER_SQUARE_METRE = 1_000
MOST_POINTS = 20_000_000
# Open3D holds a whole mesh, in about this many bytes for each byte of its geometry.
MEMORY_PER_BYTE = 12


class MeshReader(ScanReader):
    has_faces = True
    origin: Floats = np.zeros(3)

    @abstractmethod
    def write_geometry(self, folder: Path) -> Path:
        """Copy the mesh without its materials, which name other files. Open3D is shown only this copy."""

    @cached_property
    def geometry(self) -> Path:
        return self.write_geometry(scratch_folder(self))

    def blocks(self) -> Iterator[Block]:
        folder = self.geometry.parent
        if not (folder / mesh_worker.FACES).exists():
            self._convert(folder)
        vertices, faces = (np.load(folder / name, "r") for name in (mesh_worker.VERTICES, mesh_worker.FACES))
        if not (self.has_faces and len(faces)):
            for piece in pieces(len(vertices), BLOCK_POINTS):
                yield self.coordinates(list(vertices[piece].T)), piece.stop / max(len(vertices), 1)
            return
        if not 0 <= faces.min() <= faces.max() < len(vertices):
            raise self.damaged("its faces name vertices that it lacks")
        self.notes.append("It is a mesh, so points were spread evenly over its surface.")
        yield from self._surface_points(vertices, faces)

    def _surface_points(self, vertices: Floats, faces: np.ndarray) -> Iterator[Block]:
        areas = [_areas(vertices[faces[piece]]) for piece in pieces(len(faces), BLOCK_POINTS)]
        passed = np.cumsum(np.concatenate(areas))
        count = int(np.clip(passed[-1] * self.metres_per_unit**2 * POINTS_PER_SQUARE_METRE, 1, MOST_POINTS))
        rng = np.random.default_rng(0)
        for piece in pieces(count, BLOCK_POINTS):
            marks = (np.arange(piece.start, piece.stop) + 0.5) * passed[-1] / count
            corners = vertices[faces[np.searchsorted(passed, marks)]]
            weights = rng.dirichlet(np.ones(3), len(corners))
            points = np.einsum("nc,nca->an", weights, corners, order="C")
            yield points + self.origin[:, None], piece.stop / count

    def _convert(self, folder: Path) -> None:
        """In a process of its own, since Open3D prints its warnings and a damaged mesh can end it."""
        size = sum(file.stat().st_size for file in folder.iterdir())
        room = psutil.virtual_memory().available / MEMORY_PER_BYTE
        check_limit(size, room, f"bytes of mesh in {self.path.name}", "Export it as a point cloud.")
        command = [sys.executable, "-P", mesh_worker.__file__, self.geometry.name]
        with subprocess.Popen(
            command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        ) as worker:
            try:
                while worker.returncode is None:
                    checkpoint()
                    with suppress(subprocess.TimeoutExpired):
                        worker.wait(0.1)
            finally:
                worker.kill()
        if worker.returncode == mesh_worker.NO_OPEN3D:
            raise FileError(
                self.path,
                "is a mesh, which needs Open3D, and that does not load. Run pip install open3d, or export "
                "the scan as a point cloud (LAS or PLY).",
            )
        if worker.returncode:
            raise self.damaged("it is truncated, or holds no surface that can be read")


def _areas(corners: Floats) -> Floats:
    with np.errstate(all="ignore"):
        sides = np.diff(corners.astype(np.float64), axis=1)
        return np.nan_to_num(np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1) / 2, posinf=0)

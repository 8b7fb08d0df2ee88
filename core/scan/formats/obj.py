"""Wavefront OBJ: a mesh, or vertices alone."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from ...progress import checkpoint
from .base import BLOCK_POINTS, Block
from .mesh import MeshReader
from .rows import open_rows

GEOMETRY = re.compile(r"[ \t]*[vf][ \t]")
TEXTURE_AND_NORMAL = re.compile(r"/\S*")
# Open3D reads single precision, which keeps millimetres up to about here.
FARTHEST_VERTEX = 8_000.0


class ObjReader(MeshReader):
    format = "OBJ"

    def read_header(self) -> None:
        self.has_faces = False  # until one is met

    def write_geometry(self, folder: Path) -> Path:
        copy, origin = folder / "mesh.obj", None
        with open_rows(self) as rows, copy.open("w", encoding="ascii", errors="replace") as file:
            while lines := rows.take(BLOCK_POINTS):
                checkpoint()
                lines = [line.lstrip() for line in lines if GEOMETRY.match(line)]
                vertices = [index for index, line in enumerate(lines) if line[0] == "v"]
                self.has_faces |= len(vertices) < len(lines)
                if vertices and origin is None:
                    first = self._points([lines[vertices[0]]])[0]
                    self.origin = origin = first.round() * (np.abs(first).max() > FARTHEST_VERTEX)
                if vertices and self.origin.any():
                    moved = self._points([lines[index] for index in vertices]) - self.origin
                    for index, point in zip(vertices, moved.tolist(), strict=True):
                        lines[index] = "v {:.6f} {:.6f} {:.6f}".format(*point)
                file.write(TEXTURE_AND_NORMAL.sub("", "".join(f"{line}\n" for line in lines)))
        return copy

    def blocks(self) -> Iterator[Block]:
        size = self.geometry.stat().st_size
        if self.has_faces:
            yield from super().blocks()
            return
        done = 0
        with self.geometry.open(encoding="ascii") as file:  # Open3D takes no vertices without faces
            while lines := list(islice(file, BLOCK_POINTS)):
                done += sum(map(len, lines))
                yield np.ascontiguousarray((self._points(lines) + self.origin).T), done / size

    def _points(self, lines: list[str]) -> np.ndarray:
        try:
            return np.loadtxt(lines, usecols=(1, 2, 3), ndmin=2)
        except ValueError as error:
            raise self.damaged("a vertex is truncated or is not three numbers") from error

"""GLB, the binary form of glTF: meshes or points, in metres, and by the standard with y up."""

import base64
import json
import struct
from pathlib import Path
from typing import Any

from ...errors import FileError
from .mesh import MeshReader
from .units import Units

COMPRESSIONS = {"KHR_draco_mesh_compression", "EXT_meshopt_compression"}
POINTS_MODE = 0
PIECE_BYTES = 1 << 24


class GlbReader(MeshReader):
    format = "GLB"
    usual_up = "y"

    def read_header(self) -> None:
        self.units = Units(1.0, 1.0)
        with self.path.open("rb") as file:
            version, length, self.json_bytes = struct.unpack("<4xIII4x", file.read(20).ljust(20, b"\xff"))
        if max(length, 20 + self.json_bytes) > self.size:
            raise self.damaged("it is truncated, being shorter than its header promises")
        if version != 2:
            raise self.damaged(f"it is of version {version}, and only version 2 is read")

    def write_geometry(self, folder: Path) -> Path:
        try:
            with self.path.open("rb") as file:
                file.seek(20)
                document = json.loads(file.read(self.json_bytes))
                if COMPRESSIONS.intersection(document.get("extensionsRequired", ())):
                    raise FileError(self.path, "holds a compressed mesh. Export it without Draco or meshopt.")
                plain = self._without_materials(document)
                file.seek(28 + self.json_bytes)
                for number, buffer in enumerate(document["buffers"]):
                    with (folder / f"{number}.bin").open("wb") as target:
                        if "uri" in buffer:
                            target.write(self._embedded(buffer["uri"]))
                        while "uri" not in buffer and (data := file.read(PIECE_BYTES)):
                            target.write(data)
                    plain["buffers"].append({"uri": f"{number}.bin", "byteLength": buffer["byteLength"]})
            (folder / "mesh.gltf").write_text(json.dumps(plain), encoding="ascii")
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            raise self.damaged("its description of the mesh cannot be read") from error
        return folder / "mesh.gltf"

    def _without_materials(self, document: dict[str, Any]) -> dict[str, Any]:
        meshes = [
            [
                _only(part, "indices", "mode") | {"attributes": _only(part["attributes"], "POSITION")}
                for part in mesh["primitives"]
            ]
            for mesh in document["meshes"]
        ]
        self.has_faces = any(part.get("mode") != POINTS_MODE for parts in meshes for part in parts)
        placing = ("mesh", "children", "matrix", "translation", "rotation", "scale")
        return _only(document, "scenes", "accessors", "bufferViews") | {
            "asset": {"version": "2.0"},
            "scene": document.get("scene", 0),
            "nodes": [_only(node, *placing) for node in document["nodes"]],
            "meshes": [{"primitives": parts} for parts in meshes],
            "buffers": [],
        }

    def _embedded(self, address: str) -> bytes:
        if not address.startswith("data:"):
            raise FileError(
                self.path, "keeps its mesh in another file, which is not followed. Export one GLB."
            )
        return base64.b64decode(address.partition(",")[2])


def _only(entry: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: entry[key] for key in keys if key in entry}

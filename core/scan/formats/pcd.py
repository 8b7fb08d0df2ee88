"""PCD, the Point Cloud Library's format: text, binary or compressed."""

import math
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ...limits import MAX_UNPACKED_BYTES, check_limit
from .base import BLOCK_POINTS, Block, ScanReader, record_layout
from .classes import wanted_fields
from .rows import counted_rows

LZF_BEST_RATIO = 88


class PcdReader(ScanReader):
    format = "PCD"

    def read_header(self) -> None:
        with self.path.open("rb") as file:
            header = {words[0].upper(): words[1:] for words in self.header_lines(file, "DATA")}
            self.start = file.tell()
        try:
            names = [name.lower() for name in header["FIELDS"]]
            counts = [abs(int(count)) for count in header.get("COUNT", ["1"] * len(names))]
            types = zip(header["TYPE"], header["SIZE"], strict=True)
            codes = [
                "<" + {"F": "f", "U": "u", "I": "i"}[kind.upper()] + str(int(size)) for kind, size in types
            ]
            self.layout = record_layout(list(zip(names, codes, counts, strict=True)))
            self.columns = [sum(counts[:place]) for place in wanted_fields(names)]
            self.width = sum(counts)
            points = header.get("POINTS") or [str(int(header["WIDTH"][0]) * int(header["HEIGHT"][0]))]
            self.count = abs(int(points[0]))
            self.storage = ("ascii", "binary", "binary_compressed").index(header["DATA"][0].lower())
        except (KeyError, IndexError, ValueError, TypeError, OverflowError) as error:
            raise self.damaged("its header does not describe points with x, y and z") from error
        with suppress(ValueError):
            x, y, z = map(float, header.get("VIEWPOINT", [])[:3])
            # Every writer puts the origin here when it knows no viewpoint.
            self.scanners = [(x, y, z)] if 0 < abs(x) + abs(y) + abs(z) < math.inf else []

    def blocks(self) -> Iterator[Block]:
        if self.storage == 0:
            return counted_rows(self, self.start, self.count, self.columns, self.width)
        if self.storage == 1:
            return self.records(self.start, self.count, self.layout)
        return self._compressed_blocks()

    def _compressed_blocks(self) -> Iterator[Block]:
        """This form is one compressed run, field after field, so it alone must be unpacked whole."""
        import lzf

        with self.path.open("rb") as file:
            file.seek(self.start)
            packed_size, size = struct.unpack("<II", file.read(8).ljust(8, b"\xff"))
            if packed_size > self.size - self.start - 8 or size < self.count * self.layout.itemsize:
                raise self.cut_short(self.count)
            if not 0 < size <= LZF_BEST_RATIO * packed_size:
                raise self.damaged("its compressed size is impossible")
            check_limit(
                size, MAX_UNPACKED_BYTES, f"bytes unpacked from {self.path.name}", "Export it as LAZ."
            )
            try:
                data = lzf.decompress(file.read(packed_size), size)
            except ValueError:
                data = None
        if data is None or len(data) != size:
            raise self.damaged("its compressed points are corrupt")
        fields: Any = self.layout.fields
        columns = [
            np.frombuffer(data, kind, self.count, offset * self.count) for kind, offset in fields.values()
        ]
        for done in range(0, self.count, BLOCK_POINTS):
            yield (
                self.coordinates([column[done : done + BLOCK_POINTS] for column in columns]),
                done / self.count,
            )

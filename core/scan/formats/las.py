"""LAS, LAZ and COPC, versions 1.0 to 1.4."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import laspy
import lazrs
import numpy as np

from ...errors import FileError
from .base import BLOCK_POINTS, Block, ScanReader
from .classes import GROUND, WITHHELD
from .las_units import declared_units

FIELDS = laspy.DecompressionSelection
WANTED = FIELDS.XY_RETURNS_CHANNEL | FIELDS.Z | FIELDS.CLASSIFICATION | FIELDS.FLAGS
VLR_BYTES, EVLR_BYTES = 54, 60


class LasReader(ScanReader):
    format = "LAS"

    def read_header(self) -> None:
        with self.path.open("rb") as file:
            records_whole = self._check_layout(file)
            file.seek(0)
            with self._decoding(self.damaged("its header cannot be read")):
                header = laspy.LasHeader.read_from(file, read_evlrs=records_whole)
            self.count = header.point_count
            if header.are_points_compressed:
                self._check_chunks(file, header)
            else:
                self._check_length(header)
        if not records_whole:
            raise self.damaged("it is truncated in the records after its points")
        if not (np.isfinite([header.scales, header.offsets]).all() and header.scales.all()):
            raise self.damaged("its scale or offset is zero or not a number")
        self.bounds = np.array([header.mins, header.maxs])
        self.units = declared_units([*header.vlrs, *(header.evlrs or [])])

    def blocks(self) -> Iterator[Block]:
        failure = FileError(
            self.path,
            f"is truncated or damaged: its header promises {self.count:,} points, and fewer can be decoded. "
            "Copy or export it again.",
        )
        with self._decoding(failure):
            reader = laspy.open(self.path, read_evlrs=False, decompression_selection=WANTED)
        with reader:
            step = min(BLOCK_POINTS, 64_000_000 // reader.header.point_format.size)
            scales, offsets = reader.header.scales[:, None], reader.header.offsets[:, None]
            for done in range(0, self.count, step):
                with self._decoding(failure):
                    fields = reader.read_points(step)
                records = fields.array
                if len(records) < min(step, self.count - done):
                    raise self.cut_short(self.count, done + len(records))
                classes, withheld = np.asarray(fields.classification), np.asarray(fields.withheld)
                rows = [records["X"], records["Y"], records["Z"]]
                if classes.max() >= GROUND or withheld.any():
                    rows.append(np.where(withheld, np.int16(WITHHELD), classes))
                points = np.array(rows, np.float64)
                with np.errstate(over="ignore"):
                    points[:3] *= scales
                    points[:3] += offsets
                yield points, (done + len(records)) / self.count

    def _check_layout(self, file: BinaryIO) -> bool:
        """Refuse counts that laspy would loop over or allocate. Says if the trailing records are whole."""
        head = file.read(375)
        if len(head) < 227:
            raise self.damaged("it is truncated within its header")
        start, records = struct.unpack_from("<II", head, 96)
        if start > self.size:
            raise self.damaged("it is truncated before its first point")
        if records * VLR_BYTES > start:
            raise self.damaged("its header lists more records than it has room for")
        if head[25] >= 4 and len(head) == 375:
            place, trailing = struct.unpack_from("<QI", head, 235)
            for _ in range(min(trailing, 10_000)):
                if place + EVLR_BYTES > self.size:
                    return False
                file.seek(place + 20)
                place += EVLR_BYTES + int.from_bytes(file.read(8), "little")
            return not trailing or (place <= self.size and trailing <= 10_000)
        return True

    def _check_length(self, header: Any) -> None:
        later = [header.start_of_first_evlr if header.number_of_evlrs else 0]
        later.append(header.start_of_waveform_data_packet_record)
        end = min([self.size] + [place for place in later if place >= header.offset_to_point_data])
        held = (end - header.offset_to_point_data) // header.point_format.size
        if held < self.count:
            raise self.cut_short(self.count, held)
        if held > self.count + 100 or (held and not self.count):
            self.notes.append(
                f"Its header counts {self.count:,} points but it has room for {held:,}; only those counted "
                "were read. If its export was interrupted, export it again."
            )

    def _check_chunks(self, file: BinaryIO, header: Any) -> None:
        """The decoder trusts the table of chunks, and ends the process if it cannot allocate for it."""
        start = header.offset_to_point_data
        with self._decoding(self.damaged("its compression record cannot be read")):
            record = header.vlrs.get("LasZipVlr")[0].record_data
            compression = lazrs.LazVlr(record)
        if compression.item_size() != header.point_format.size:
            raise self.damaged("its compression record does not match its points")
        if not self.count or record[0] == 1:  # the oldest compressor has no chunks
            return
        file.seek(start)
        table = int.from_bytes(file.read(8), "little", signed=True)
        if table == -1:  # written to a stream: the table's place is at the very end
            file.seek(self.size - 8)
            table = int.from_bytes(file.read(8), "little", signed=True)
        if not start + 8 <= table <= self.size - 8:
            raise self.cut_short(self.count)
        file.seek(table + 4)
        if int.from_bytes(file.read(4), "little") * header.point_format.size > self.size:
            raise self.damaged("its table of chunks is too long")
        file.seek(start)
        with self._decoding(self.damaged("its table of chunks is truncated")):
            chunks = lazrs.read_chunk_table(file, compression)
        if sum(size for _, size in chunks) > self.size:
            raise self.damaged("its table of chunks does not match its size")
        if any(points * header.point_format.size > 2**30 for points, _ in chunks):
            raise self.damaged("a chunk is too large to decode")
        if sum(points for points, _ in chunks) < self.count:
            raise self.cut_short(self.count)

    @staticmethod
    @contextmanager
    def _decoding(failure: FileError) -> Iterator[None]:
        try:
            yield
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in the Rust decoder is not an Exception
            raise failure from error

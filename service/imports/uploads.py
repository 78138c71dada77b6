"""A file to import, and how large it may be."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self

from service.imports.findings import InputTooLargeError, Place
from workers.settings import Settings


class Upload(NamedTuple):
    name: str
    content: bytes

    def place(self, pointer: str) -> Place:
        # A file name need not be valid Unicode, and a message must be.
        return Place(pointer, self.name.encode(errors="replace").decode() or "The file")


@dataclass(frozen=True)
class Limits:
    upload_bytes: int = 64 * 2**20
    """Of all the files of one import together."""
    unpacked_bytes: int = 256 * 2**20
    """Of one workbook or Parquet file once it is decompressed."""
    cells: int = 10_000_000
    """Of one file. A cell takes far more memory than the byte or less that can encode it."""

    @classmethod
    def of(cls, settings: Settings) -> Self:
        return cls(settings.max_body_bytes, settings.max_unpacked_bytes, settings.max_file_cells)

    def check_upload(self, pointer: str, sizes: Iterable[int]) -> None:
        _check(Place(pointer, "The upload"), sum(sizes), self.upload_bytes, "bytes")

    def check_unpacked(self, place: Place, size: int) -> None:
        _check(place, size, self.unpacked_bytes, "bytes once unpacked")

    def check_cells(self, place: Place, count: int) -> None:
        _check(place, count, self.cells, "cells")


DEFAULT_LIMITS = Limits()


def _check(place: Place, size: int, limit: int, unit: str) -> None:
    if size > limit:
        detail = (
            f"It is too large, at more than {limit:,} {unit}. Remove what the plan does not need."
        )
        raise InputTooLargeError([place.error(detail)])

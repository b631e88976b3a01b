"""The files inside folders, ZIP and gzip, recognised by content and unpacked within limits."""

import io
import os
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from rail_topology.errors import Fault, InputError, TooLargeError

MAX_UNPACKED_BYTES = 900_000_000  # of one archive; the national timetable of 2026 unpacks to 504 MB
MAX_FILE_BYTES = 128_000_000
MAX_FILES = 300_000
MAX_NESTING = 4

_ZIP_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, OverflowError)
_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}


@dataclass(frozen=True, slots=True)
class Member:
    """One plain file, or one workbook."""

    name: str
    data: bytes = b""
    done: float = 1.0  # the share of the whole source that ends with this file
    damage: str = ""  # why it could not be unpacked whole; `data` holds what could


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "[Content_Types].xml" in archive.NameToInfo or "mimetype" in archive.NameToInfo


def open_zip(data: bytes) -> zipfile.ZipFile:
    if data.count(b"PK\x01\x02") > MAX_FILES:  # counted first, since opening lists them all
        raise TooLargeError.at("", f"the archive holds more than {MAX_FILES:,} files")
    try:
        return zipfile.ZipFile(io.BytesIO(data))
    except _ZIP_DAMAGE:
        raise InputError.at("", "the ZIP archive or workbook is damaged or cut short") from None


def read_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """Never unpacks more than the entry declares, which callers have held against their limit."""
    if entry.flag_bits & 1:
        raise InputError.at("", "the file is protected by a password")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # others unpack unbounded
        raise InputError.at("", "the file is packed by an unusual method; pack it with Deflate")
    try:
        with archive.open(entry) as stream:
            return stream.read(entry.file_size + 1)
    except _ZIP_DAMAGE as error:
        raise InputError.at("", f"the packed file is damaged ({error})") from None


def members(source: bytes | Path) -> Iterator[Member]:
    """Every file of the source, one at a time, however it is wrapped."""
    if isinstance(source, bytes):
        yield from _Unpacker().walk("", source, 0.0, 1.0)
        return
    folder = source.is_dir()
    paths = _files_under(source) if folder else [source]
    for index, path in enumerate(paths):
        name = path.relative_to(source).as_posix() if folder else path.name
        start, end = index / len(paths), (index + 1) / len(paths)
        try:
            if path.stat().st_size > MAX_UNPACKED_BYTES:
                raise _too_large(name, "the file is larger than", MAX_UNPACKED_BYTES)
            data = path.read_bytes() if path.is_file() or not folder else b""
        except OSError as error:
            yield Member(name, done=end, damage=f"cannot be read: {error.strerror}")
        else:
            yield from _Unpacker().walk(name, data, start, end)


def _files_under(folder: Path) -> list[Path]:
    """A subfolder that cannot be entered is listed too, so that reading it reports the cause."""
    found: list[Path] = []
    closed: list[OSError] = []
    for parent, folders, names in os.walk(folder, onerror=closed.append):
        folders[:] = [name for name in folders if name not in ("__MACOSX", ".git")]
        found += [Path(parent, name) for name in folders if Path(parent, name).is_symlink()]
        found += [Path(parent, name) for name in names if not _is_litter(name)]
    return sorted([*found, *(Path(error.filename) for error in closed)])


def _is_litter(name: str) -> bool:
    base = name.rpartition("/")[2]
    return not base or base in _LITTER or base.startswith("._")


def _too_large(name: str, what: str, limit: int) -> TooLargeError:
    return TooLargeError([Fault("", f"{what} the limit of {limit // 1_000_000} MB", file=name or None)])


class _Unpacker:
    """Holds one budget for an archive and all the archives inside it."""

    def __init__(self) -> None:
        self.bytes = 0
        self.files = 0

    def walk(self, name: str, data: bytes, start: float, end: float, depth: int = 0) -> Iterator[Member]:
        gzipped = data.startswith(b"\x1f\x8b")
        if not gzipped and not is_zip(data):
            if len(data) > MAX_FILE_BYTES:
                raise _too_large(name, "the file is larger than", MAX_FILE_BYTES)
            yield Member(name, data, end)
        elif depth >= MAX_NESTING:
            detail = f"archives are nested more than {MAX_NESTING} deep"
            raise TooLargeError([Fault("", detail, file=name or None)])
        elif gzipped:
            data, damage = self._gunzip(name, data)
            if damage:
                yield Member(name, data, end, damage)
            else:
                yield from self.walk(name, data, start, end, depth + 1)
        else:
            yield from self._unzip(name, data, start, end, depth + 1)

    def _unzip(self, name: str, data: bytes, start: float, end: float, depth: int) -> Iterator[Member]:
        try:
            archive = open_zip(data)
        except TooLargeError:
            raise
        except InputError as error:
            yield Member(name, done=end, damage=str(error))
            return
        if is_workbook(archive):
            yield Member(name, data, end)
            return
        entries = [entry for entry in archive.infolist() if not _is_litter(entry.filename)]
        self._spend(name, [entry.file_size for entry in entries])
        step = (end - start) / max(len(entries), 1)
        for index, entry in enumerate(entries):
            inner, at = f"{name}/{entry.filename[-200:]}".lstrip("/"), start + index * step
            try:
                content = read_entry(archive, entry)
            except InputError as error:
                yield Member(inner, done=at + step, damage=str(error))
            else:
                yield from self.walk(inner, content, at, at + step, depth)

    def _gunzip(self, name: str, data: bytes) -> tuple[bytes, str]:
        """A gzip file may be several streams, end to end."""
        parts, stream, rest = [], io.BytesIO(data), b""
        size, unpacker = 0, zlib.decompressobj(31)
        while rest := rest or stream.read(4096):
            if unpacker.eof:
                if not (rest := rest.lstrip(b"\0")):
                    continue
                unpacker = zlib.decompressobj(31)
                self._spend(name, [0])
            try:
                parts.append(unpacker.decompress(rest))
            except zlib.error as error:
                self._spend(name, [size])
                return b"", f"the gzip file is damaged ({error})"
            rest = unpacker.unused_data
            if (size := size + len(parts[-1])) > MAX_FILE_BYTES:
                break
        self._spend(name, [size])
        return b"".join(parts), "" if unpacker.eof else "the gzip file is cut short"

    def _spend(self, name: str, sizes: list[int]) -> None:
        self.bytes += sum(sizes)
        self.files += len(sizes)
        if self.bytes > MAX_UNPACKED_BYTES:
            raise _too_large(name, "the archive unpacks to more than", MAX_UNPACKED_BYTES)
        if max(sizes, default=0) > MAX_FILE_BYTES:
            raise _too_large(name, "a packed file unpacks to more than", MAX_FILE_BYTES)
        if self.files > MAX_FILES:
            raise TooLargeError.at("", f"the archive holds more than {MAX_FILES:,} files")

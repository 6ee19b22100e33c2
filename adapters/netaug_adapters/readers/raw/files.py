"""Opening files and archives within the limits. Nothing is unpacked to where it asks to be."""

import gzip
import io
import lzma
import stat
import textwrap
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePath, PurePosixPath

from netaug.errors import InputError
from netaug_adapters.readers.raw import limits

_BROKEN_ARCHIVE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    ValueError,
    OverflowError,
    NotImplementedError,
)


@dataclass
class Allowance:
    """What one file may still unpack, over all the archives inside it."""

    size: int = field(default_factory=lambda: limits.UNPACKED_BYTES)

    def spend(self, size: int) -> None:
        self.size -= size
        if self.size < 0:
            raise InputError(
                f"It unpacks to more than the limit of {limits.UNPACKED_BYTES >> 20:,} MB. "
                "Pack only the network's layers."
            )


@dataclass(frozen=True)
class File:
    """A file on disk or in an archive. `beside(name)` reads its neighbour, in any letter case."""

    name: PurePath
    data: bytes
    beside: Callable[[str], bytes | None] = lambda name: None
    depth: int = 0
    allowance: Allowance = field(default_factory=Allowance)

    @property
    def suffix(self) -> str:
        return self.name.suffix.lower()

    @property
    def stem(self) -> str:
        return self.name.stem.removesuffix(".geo")


@contextmanager
def blamed_on(name: object) -> Iterator[None]:
    """Start the message of any InputError with the file that it is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except MemoryError:
        raise InputError(f"{name}: it does not fit in memory. Export only the network.") from None


def is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:  # `load` says what is wrong with it
        return False


def load(path: Path) -> File:
    def beside(name: str) -> bytes | None:
        found = (p for p in path.parent.glob("*") if p.name.lower() == name.lower())
        exact = path.with_name(name)
        neighbour = exact if exact.is_file() else next(found, None)
        return _contents(neighbour) if neighbour else None

    return File(path, _contents(path), beside)


def _contents(path: Path) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError("It is a folder. Name the files in it.")
        if not (stat.S_ISREG(status.st_mode) or stat.S_ISFIFO(status.st_mode)):
            raise InputError("It is a device or a socket, not a file.")
        data = b""
        if status.st_size <= limits.FILE_BYTES:
            with path.open("rb") as stream:
                data = stream.read() if status.st_size else _at_most(stream, limits.FILE_BYTES)
    except InputError:
        raise
    except (FileNotFoundError, ValueError):
        raise InputError("There is no such file. Check the path.") from None
    except OSError as error:
        raise InputError(f"It cannot be read: {error.strerror}.") from None
    if max(status.st_size, len(data)) > limits.FILE_BYTES:
        raise InputError(
            f"It is larger than the limit of {limits.FILE_BYTES >> 20:,} MB. "
            "Export only the network's layers."
        )
    return data


def _at_most(stream: io.BufferedIOBase, limit: int) -> bytes:
    """Stops once past the limit, so that the caller can tell."""
    data = bytearray()
    while len(data) <= limit and (block := stream.read(1 << 20)):
        data += block
    return bytes(data)


def gunzipped(file: File) -> File:
    _check_depth(file)
    try:
        # The size in the trailer wraps at 4 GB and may lie, so it is counted without being kept.
        with gzip.GzipFile(fileobj=io.BytesIO(file.data)) as stream:
            while block := stream.read(1 << 20):
                file.allowance.spend(len(block))
        data = gzip.decompress(file.data)
    except InputError:
        raise
    except _BROKEN_ARCHIVE as error:
        raise _broken("gzip", error) from None
    name = file.name.with_suffix("") if file.suffix == ".gz" else file.name
    return File(name, data, file.beside, file.depth + 1, file.allowance)


class Folder:
    """The files directly in a folder, and those of a File Geodatabase in it."""

    def __init__(self, path: Path) -> None:
        self._path = path

    @property
    def names(self) -> list[PurePosixPath]:
        files = [*self._path.glob("*"), *self._path.glob("*.gdb/*")]
        if len(files) > limits.ARCHIVE_MEMBERS:
            raise InputError(f"It holds more than the limit of {limits.ARCHIVE_MEMBERS:,} files.")
        shown = [file for file in files if file.is_file() and not file.name.startswith((".", "~$"))]
        return sorted(PurePosixPath(*file.relative_to(self._path).parts) for file in shown)

    def open(self, name: PurePosixPath) -> File:
        return load(self._path / name)


class Archive:
    """A zip file whose declared size has been checked. zipfile never reads past that size."""

    def __init__(self, file: File) -> None:
        _check_depth(file)
        self._file = file
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(file.data))
        except _BROKEN_ARCHIVE as error:
            raise _broken("zip", error) from None
        entries = [entry for entry in self._zip.infolist() if not entry.filename.endswith("/")]
        if len(entries) > limits.ARCHIVE_MEMBERS:
            raise InputError(f"It holds more than the limit of {limits.ARCHIVE_MEMBERS:,} files.")
        file.allowance.spend(sum(entry.file_size for entry in entries))
        self._entries = {PurePosixPath(e.filename.replace("\\", "/")): e for e in entries}
        self._by_lower_case = {str(name).lower(): name for name in self._entries}

    @property
    def names(self) -> list[PurePosixPath]:
        """Without the hidden copies that macOS adds."""
        hidden = ("__MACOSX", "._", "~$")
        names = sorted(self._entries)
        return [n for n in names if n.name and not any(p.startswith(hidden) for p in n.parts)]

    def open(self, name: PurePosixPath) -> File:
        def beside(other: str) -> bytes | None:
            found = self._by_lower_case.get(str(name.with_name(other)).lower())
            return self._read(found) if found else None

        return File(name, self._read(name), beside, self._file.depth + 1, self._file.allowance)

    def _read(self, name: PurePosixPath) -> bytes:
        entry = self._entries[name]
        if entry.flag_bits & 1:
            raise InputError("It is locked with a password. Unpack it first.")
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # zipfile puts no bound on what one block of the other methods unpacks to.
            raise InputError("It is packed by a method other than deflate. Unpack it first.")
        try:
            with self._zip.open(entry) as stream:
                return stream.read(entry.file_size + 1)
        except _BROKEN_ARCHIVE as error:
            raise _broken("zip", error) from None


def _broken(kind: str, error: Exception) -> InputError:
    """zipfile may quote many kilobytes of a damaged file."""
    cause = textwrap.shorten(str(error), 120, placeholder=" ...")
    return InputError(f"The {kind} file is broken or cut short ({cause}).")


def _check_depth(file: File) -> None:
    if file.depth >= limits.ARCHIVE_DEPTH:
        raise InputError(f"Archives nest deeper than the limit of {limits.ARCHIVE_DEPTH}.")

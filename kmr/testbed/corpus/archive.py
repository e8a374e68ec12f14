"""Read a zip or tar archive into memory. No name in it ever reaches the disk."""

import io
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO

from kmr._support import limits
from kmr._support.compressed import unpacked_blocks
from kmr._support.encoding import _is_cp949
from kmr._support.kinds import DOCUMENTS, TAR, ZIP, not_read
from kmr._support.text import TextFile, check_size
from kmr.errors import KmrError

Members = Mapping[Path, bytes]  # by a path that goes through the archive, as in a.zip/a.ko

_DAMAGE = (
    *(zipfile.BadZipFile, tarfile.TarError, zlib.error),
    *(EOFError, OSError, OverflowError, RuntimeError, ValueError),
)
_UTF8_NAME, _ENCRYPTED = 0x800, 0x1  # flags of a zip member
_SIGN_IN_WORD = re.compile(r"[A-Za-z][^\0-\x7f가-힣]+[a-z]")  # what CP949 makes of Núñez


def read_archive(path: Path) -> Members | None:
    """Return the files in an archive, or None if `path` is no archive. A workbook is none."""
    file = TextFile(path)
    kind = file.kind()
    if kind not in (ZIP, TAR) or path.suffix.lower() in (".xlsx", ".xlsm"):
        return None
    members: dict[Path, bytes] = {}
    content, files, size = file.binary(), _zip_files if kind == ZIP else _tar_files, 0
    try:
        # Measure first, so that an archive over the limit is refused before it fills the memory.
        for name, stream in files(content, file.name):
            if name == "xl/workbook.xml":
                return None
            if name in DOCUMENTS:
                raise not_read(DOCUMENTS[name], file.name)
            for block in unpacked_blocks(stream, f"{path}/{name}"):
                size += len(block)
                check_size(size, file.name)
        content.seek(0)
        for name, stream in files(content, file.name):
            member = path.joinpath(*(step for step in re.split(r"[/\\:]", name) if step.strip(".")))
            if member in members:
                raise KmrError(f"two files in it are named {name}", path)
            members[member] = b"".join(unpacked_blocks(stream, str(member)))
    except _DAMAGE as error:
        raise KmrError(f"this archive is damaged or cut short ({error})", path) from None
    return members


def open_file(path: Path, members: Members | None, encoding: str | None = None) -> TextFile:
    """Open a file of an archive, or of the disk if there are no `members`."""
    return TextFile(path, encoding, content=None if members is None else io.BytesIO(members[path]))


def _zip_files(content: IO[bytes], file: str) -> Iterator[tuple[str, IO[bytes]]]:
    with zipfile.ZipFile(content) as archive:
        _check_count(len(archive.infolist()), file)
        for member in archive.infolist():
            if member.flag_bits & _ENCRYPTED:
                raise KmrError("this zip archive needs a password; unpack it first", file)
            # zipfile cannot stop the other methods at a size limit.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise KmrError("this zip archive has an unusual compression; unpack it first", file)
            if not member.filename.endswith("/"):
                with archive.open(member) as stream:
                    yield _zip_name(member), stream


def _zip_name(member: zipfile.ZipInfo) -> str:
    """Decode a name, since macOS and Windows do not say how they encode it."""
    for encoding in () if member.flag_bits & _UTF8_NAME else ("utf-8", "cp949"):
        with suppress(UnicodeError):
            stored = member.filename.encode("cp437")
            name = stored.decode(encoding)
            if encoding == "utf-8" or (_is_cp949(stored, ".") and not _SIGN_IN_WORD.search(name)):
                return name
    return member.filename


def _tar_files(content: IO[bytes], file: str) -> Iterator[tuple[str, IO[bytes]]]:
    with tarfile.open(fileobj=content, mode="r:", errors="replace") as archive:
        for count, member in enumerate(archive, 1):
            _check_count(count, file)
            # A link is not followed. As an empty file, it is at least not left out in silence.
            if not member.isdir():
                stream = archive.extractfile(member) if member.isfile() else None
                yield member.name, stream or io.BytesIO()
        # tarfile takes a damaged or missing header for the end, which is really a block of zeros.
        content.seek(archive.offset)
        if content.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
            raise tarfile.ReadError("it has no end mark")


def _check_count(count: int, file: str) -> None:
    if count > limits.MAX_ARCHIVE_FILES:
        raise KmrError(f"over the limit of {limits.MAX_ARCHIVE_FILES:,} files in an archive", file)

"""Turning a file, however it was saved, into text."""

import codecs
import re
from pathlib import Path

REMEDY = "Save it as UTF-8 text and try again."
# Windows-1252 reads almost any bytes. These are the marks of UTF-8, or of another code page.
GARBLED = re.compile(r"[ÂÃ][^\x00-\x7f]|â€|[^\x00-\x7f]{4}")
NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class FileError(ValueError):
    """A file cannot be used. The message says where and why."""


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise FileError(f"Cannot read {path}: {error.strerror}.") from error
    if len(data) > limit:
        raise too_large(str(path), limit)
    return data


def too_large(name: str, limit: int) -> FileError:
    return FileError(f"{name} is larger than {limit // 2**20} MB, the most that is read.")


def decode(data: bytes) -> str:
    """Read UTF-8, UTF-16, UTF-32 or Windows-1252, with any kind of line ending."""
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        # DOS editors end a file with Ctrl-Z.
        text = text.lstrip("\ufeff").rstrip("\x1a")
        if "\0" in text:
            continue
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        if encoding == "cp1252" and (garbled := GARBLED.search(text)):
            line = text.count("\n", 0, garbled.start()) + 1
            raise FileError(f"Line {line}: its encoding is mixed or unknown. {REMEDY}")
        return text
    raise FileError(f"This is not a text file. {REMEDY}")


def _likely_encodings(data: bytes) -> list[str]:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return ["utf-32"]
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ["utf-16"]
    head = data[:400]
    if head[1::2].count(0) > len(head) // 4:
        return ["utf-16-le"]
    if head[::2].count(0) > len(head) // 4:
        return ["utf-16-be"]
    return ["utf-8", "cp1252"]

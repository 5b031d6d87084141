"""Judging an upload by its bytes, and serving it so that a browser cannot run it."""

import codecs
import re
from pathlib import PureWindowsPath
from typing import NamedTuple

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from rollcall.announcements.models import Attachment

LARGEST_ATTACHMENT = 5 * 2**20
LONGEST_STEM = 100
PDF = "application/pdf"
SANDBOX = "sandbox; default-src 'none'; frame-ancestors 'none'"
CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b\x0e-\x19\x1b-\x1f\x7f]")
MARKUP = re.compile(r"\A\s*<[a-z!?]|<(!doctype|html|body|svg|script|iframe)[\s>/]", re.IGNORECASE)


class FileType(NamedTuple):
    content_type: str
    extensions: tuple[str, ...]
    """Those that its name may keep. Any other is replaced with the first."""


SIGNATURES = {
    rb"%PDF-\d": FileType(PDF, (".pdf",)),
    rb"\x89PNG\r\n\x1a\n": FileType("image/png", (".png",)),
    rb"\xff\xd8\xff": FileType("image/jpeg", (".jpg", ".jpeg")),
    rb"GIF8[79]a": FileType("image/gif", (".gif",)),
    rb"RIFF....WEBP": FileType("image/webp", (".webp",)),
}


class Upload(NamedTuple):
    """A file that is fit to be attached."""

    name: str
    content_type: str
    data: bytes


class UnfitFileError(ValueError):
    """A file is not of a type that can be attached."""


def inspect_upload(name: str, data: bytes) -> Upload:
    """Find a file's type from its bytes, and give it a name that fits that type."""
    matches = (kind for start, kind in SIGNATURES.items() if re.match(start, data, re.DOTALL))
    file_type = next(matches, None) or _text_type(data)
    return Upload(_safe_name(name, file_type), file_type.content_type, data)


def _text_type(data: bytes) -> FileType:
    is_utf_16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for charset in ["utf-16"] if is_utf_16 else ["utf-8", "windows-1252"]:
        try:
            text = data.decode(charset).removeprefix("\ufeff")
        except UnicodeDecodeError:
            continue
        if MARKUP.search(text):
            raise UnfitFileError("A web page or an SVG picture cannot be attached. Make it a PDF.")
        if not CONTROL_CHARACTERS.search(text):
            return FileType(f"text/plain; charset={charset}", (".txt",))
    raise UnfitFileError("Attach a PDF, a plain text file, or a PNG, JPEG, GIF or WebP picture.")


def _safe_name(name: str, file_type: FileType) -> str:
    """Keep a name's plain characters, and end it so that a computer opens it as what it is."""
    path = PureWindowsPath(name)
    stem = re.sub(r"[^\w ()-]+", "_", path.stem)[:LONGEST_STEM].strip(" _") or "attachment"
    extension = path.suffix.lower()
    return stem + (extension if extension in file_type.extensions else file_type.extensions[0])


def attachment_response(attachment: Attachment) -> HttpResponse:
    """Serve an attachment in a sandbox. A PDF is a download, since no viewer opens in one."""
    is_download = attachment.content_type == PDF
    headers = {
        "Content-Type": attachment.content_type,
        "Content-Disposition": content_disposition_header(is_download, attachment.name),
        "Content-Security-Policy": SANDBOX,
        "Cross-Origin-Resource-Policy": "same-origin",
        "X-Content-Type-Options": "nosniff",
    }
    return HttpResponse(bytes(attachment.data), headers=headers)

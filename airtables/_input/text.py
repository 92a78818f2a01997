"""Turn a user's file into text, whichever editor saved it."""

import codecs
import re
from pathlib import Path

from .._errors import InputError

MAX_FILE_BYTES = 32 * 2**20  # 25 times NASA's whole database

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What surrogateescape leaves for a byte that is not UTF-8.
_UNDECODED = re.compile("[\udc80-\udcff]")


def read_text(path: Path) -> str:
    """Read a file as text with plain newlines.

    Bytes of a legacy code page become U+FFFD, one for one. That is harmless in a comment;
    parsers pass what they keep through `require_decoded`.
    """
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read: {reason}") from None
    if len(raw) > MAX_FILE_BYTES:
        raise InputError(f"{path}: larger than the {MAX_FILE_BYTES >> 20} MiB limit on input files")
    encoding = _encoding_of(raw)
    try:
        text = raw.decode(encoding, "surrogateescape")
    except UnicodeDecodeError:
        raise InputError(f"{path}: starts as {encoding.upper()} text but is not") from None
    text = _UNDECODED.sub("\ufffd", text).lstrip("\ufeff").rstrip("\x1a")  # DOS end of file
    if "\0" in text:
        raise InputError(f"{path}: not a text file")
    return re.sub("\r+\n?", "\n", text)


def require_decoded(text: str, place: str) -> None:
    """Refuse text whose meaning depends on a code page that the file does not name."""
    if "\ufffd" in text:
        raise InputError(f"{place}: a character is not UTF-8; save the file as UTF-8")


def _encoding_of(raw: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero byte beside every ASCII character.
    if len(raw) >= 4 and raw[1] == raw[3] == 0 != raw[0]:
        return "utf-16-le"
    if len(raw) >= 4 and raw[0] == raw[2] == 0 != raw[1]:
        return "utf-16-be"
    return "utf-8"

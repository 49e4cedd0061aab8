"""From bytes to text, however the file was saved. The one place where input is decoded."""

import codecs
import re
import unicodedata

from ..errors import InputError

LEGACY = "cp1252"
GUESSED = f"bytes that are not UTF-8 are read as {LEGACY}; if names look wrong, give --encoding"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Latin-1 fills the five gaps of the code page, so that distinct names stay distinct.
_LEGACY_BYTES = {0xDC00 + byte: bytes([byte]).decode(LEGACY, "ignore") or chr(byte) for byte in range(128, 256)}
_MARKDOWN_FENCE = re.compile(r"^ *```[\w{} ]*$", re.MULTILINE)
_INVISIBLE = str.maketrans({"\ufeff": None, "\u200b": None, "\x1a": None, "\u00a0": " ", "\u202f": " "})


def marked_encoding(start: bytes) -> str | None:
    """The encoding that the first bytes show: by a mark, by the zeros of UTF-16, or by an XML declaration."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:200:2].count(0), start[1:200:2].count(0)
    if max(even, odd) > len(start[:200]) / 4 > min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", start)
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None


def known_encoding(encoding: str) -> str:
    try:
        "x".encode(encoding)
    except (LookupError, UnicodeError):
        raise InputError(f"unknown encoding {encoding!r}") from None
    return encoding


def decoded(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a warning if its code page had to be guessed."""
    if encoding := encoding or marked_encoding(data):
        try:
            return data.decode(known_encoding(encoding)), []
        except UnicodeError as error:
            raise InputError(f"the text is not valid {encoding}: {error}") from None
    try:
        return data.decode("utf-8"), []
    except UnicodeDecodeError:
        return data.decode("utf-8", "surrogateescape").translate(_LEGACY_BYTES), [GUESSED]


def cleaned(text: str) -> str:
    if not text.isascii() or "\x1a" in text:
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return _MARKDOWN_FENCE.sub("", text) if "```" in text else text

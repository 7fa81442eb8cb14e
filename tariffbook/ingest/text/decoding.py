"""Bytes to characters, whichever way the file was saved."""

import codecs
import re
import unicodedata

from tariffbook.ingest.characters import PLAIN
from tariffbook.model.errors import UnreadableFile

BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 65536
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")
_TERMINAL_COLOUR = re.compile(r"\x1b\[[\d;]{0,20}m")
_LINE_END = re.compile(r"\r\r\n|\r\n?|\v")
_NOT_UTF8 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
_TWICE_ENCODED = re.compile(r"[ÂÃ][\xa0-\xbf]|Ã—|â€[\x9d“”˜™œ¢¦]")
_SOFT_HYPHEN_AS_MINUS = re.compile(r"(?<![A-Za-z])\xad(?=[$\d.])")


def decode(file: str, data: bytes) -> str:
    """The file's text, with plain characters and `\\n` line ends."""
    text = _TERMINAL_COLOUR.sub("", _characters(data).rstrip("\0\x1a"))
    sample = text[:_SAMPLE]
    if len(_CONTROL.findall(sample)) + sample.count("\ufffd") > max(1, len(sample) // 50):
        raise UnreadableFile(
            f"{file} is not a PDF, Word or text file. Give the tariff in one of those formats."
        )
    text = _CONTROL.sub("", _LINE_END.sub("\n", text))
    if text.isascii():
        return text
    text = _SOFT_HYPHEN_AS_MINUS.sub("-", _TWICE_ENCODED.sub(_decoded_again, text)).replace("\xad", "")
    return unicodedata.normalize("NFC", text).translate(PLAIN)


def _characters(data: bytes) -> str:
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    sample = data[:_SAMPLE]
    for zeros, others, encoding in (
        (sample[1::2], sample[::2], "utf-16-le"),
        (sample[::2], sample[1::2], "utf-16-be"),
    ):
        if zeros.count(0) > 0.7 * len(zeros) and others.count(0) < 0.1 * len(others):
            return data.decode(encoding, "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Byte by byte, since files pasted together hold both.
        return data.decode("utf-8", "surrogateescape").translate(_NOT_UTF8)


def _decoded_again(found: re.Match[str]) -> str:
    saved = b"".join(char.encode("cp1252", "ignore") or char.encode("latin-1") for char in found[0])
    return saved.decode("utf-8", "replace")

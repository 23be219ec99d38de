"""Bytes to text, however the file was saved."""

import codecs
import re
from pathlib import Path

from pvcool.errors import InputError

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 500 * MEGABYTE

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive or a workbook",
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF",
}
_SAMPLE_BYTES = 4096
# Western text has its accents one or two at a time; other scripts come in whole words.
_NON_LATIN_WORD = re.compile(rb"[\x80-\xff]{4}")
_UNUSED_IN_WINDOWS_1252 = re.compile(rb"[\x81\x8d\x8f\x90\x9d]")
_CONTROL_CHARACTER = re.compile(rb"[\x01-\x08\x0e-\x19]")


def read_bytes(path: Path, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    """The content of a file of at most `max_bytes`."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder; name a file in it")
        too_big = path.stat().st_size > max_bytes
        if not too_big:
            with path.open("rb") as file:
                # A pipe or a device has no size, so its read is bounded instead.
                data = file.read() if path.is_file() else file.read(max_bytes + 1)
            too_big = len(data) > max_bytes
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file; check the name and the folder") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    if too_big:
        raise InputError(
            f"{path}: larger than the limit of {max_bytes / MEGABYTE:g} MB; "
            "check that it is the right file, or split it"
        )
    return data


def read_text(path: Path, max_bytes: int = MAX_FILE_BYTES) -> tuple[str, list[str]]:
    """A file's text and the assumptions made to read it; see `decode`."""
    return decode(read_bytes(Path(path), max_bytes), str(path))


def decode(data: bytes, name: str = "the file") -> tuple[str, list[str]]:
    """Text without a byte-order mark, its lines ending in `\\n`, and a note on any guess."""
    notes: list[str] = []
    if encoding := _wide_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            raise InputError(
                f"{name}: the {encoding.upper()} text is cut off or damaged; save it again"
            ) from None
    else:
        _refuse_binary(data, name)
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text, notes = _decode_code_page(data.removeprefix(codecs.BOM_UTF8), name)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # DOS programs end a file with Ctrl-Z, and loggers pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{name}, line {line}: binary data in the text; the file is damaged")
    return text, notes


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = data[0:_SAMPLE_BYTES:2], data[1:_SAMPLE_BYTES:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 20:
            return encoding
    return None


def _refuse_binary(data: bytes, name: str) -> None:
    for signature, kind in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise InputError(f"{name}: this is {kind}, not text; unpack it or save it as text")
    if len(_CONTROL_CHARACTER.findall(data, 0, _SAMPLE_BYTES)) > 3:
        raise InputError(f"{name}: this is not a text file; check that it is the right one")


def _decode_code_page(data: bytes, name: str) -> tuple[str, list[str]]:
    encoding, label = "cp1252", "Windows-1252"
    if odd := _NON_LATIN_WORD.search(data) or _UNUSED_IN_WINDOWS_1252.search(data):
        from charset_normalizer import from_bytes

        start = data.rfind(b"\n", 0, odd.start()) + 1
        end = data.find(b"\n", start + 16 * _SAMPLE_BYTES)
        if guess := from_bytes(data[start:] if end < 0 else data[start:end]).best():
            encoding = label = guess.encoding
    text = data.decode(encoding, errors="replace")
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    example = f", which gives {word[0]!r}" if word else ""
    return text, [
        f"{name} is not UTF-8, so it was read as {label}{example}; "
        "if that looks wrong, save it as UTF-8."
    ]

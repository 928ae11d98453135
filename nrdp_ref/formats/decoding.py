"""From bytes to text, a chunk at a time: compression, encodings, line ends and the size limit."""

from __future__ import annotations

import codecs
import io
import re
import warnings
from collections.abc import Iterable, Iterator
from importlib import import_module
from itertools import chain
from typing import IO, Any

from nrdp_ref.errors import InputError, InputWarning
from nrdp_ref.formats.padding import END_MARKS

MAX_FILE_BYTES = 512 * 2**20

_CHUNK_BYTES = 2**18
_MAGIC_BYTES = 6
_COMPRESSION_BY_MAGIC = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\0": "lzma"}
_ARCHIVES = {b"PK\x03\x04": "a ZIP archive", b"\x28\xb5\x2f\xfd": "compressed with Zstandard"}
# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def text_chunks(file: IO[Any], name: str) -> Iterator[str]:
    """The text, with "\\n" ending its lines and no byte-order mark. No chunk is empty."""
    first, rest = _split_off_the_start(_chunks(file))
    if isinstance(first, bytes):
        first, rest = _split_off_the_start(_decompressed(first, rest))
    decoder = _Decoder(first, name)
    if text := decoder.decode(first).lstrip("\ufeff"):
        yield text
    yield from filter(None, map(decoder.decode, rest))
    if text := decoder.decode(first[:0], final=True):
        yield text


def require_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"the content is past the limit of {MAX_FILE_BYTES:,} bytes; "
            "split the model, or build it in Python"
        )


def _chunks(file: IO[Any]) -> Iterator[Any]:
    size = 0
    while chunk := file.read(_CHUNK_BYTES):
        require_size(size := size + len(chunk))
        yield chunk


def _split_off_the_start(chunks: Iterator[Any]) -> tuple[Any, Iterator[Any]]:
    """A first chunk that is long enough to detect the compression or the encoding, and the other chunks."""
    first = next(chunks, "")
    while len(first) < _MAGIC_BYTES and (more := next(chunks, None)):
        first += more
    return first, chunks


def _decompressed(first: bytes, rest: Iterable[bytes]) -> Iterator[bytes]:
    for magic, description in _ARCHIVES.items():
        if first.startswith(magic):
            raise InputError(f"the file is {description}; unpack it, or use gzip, bzip2 or xz")
    module = next((module for magic, module in _COMPRESSION_BY_MAGIC.items() if first.startswith(magic)), "")
    if not module:
        yield from chain([first], rest)
        return
    with import_module(module).open(io.BytesIO(b"".join([first, *rest]))) as file:
        try:
            yield from _chunks(file)
        except (InputError, MemoryError):
            raise
        except Exception as error:  # The three modules' errors share no narrower base.
            raise InputError(
                f"the compressed data is truncated or damaged: {error}; fetch or compress the file again"
            ) from None


class _Decoder:
    def __init__(self, start: str | bytes, name: str) -> None:
        self._name = name
        self._declared = _declared_encoding(start) if isinstance(start, bytes) else None
        errors = "strict" if self._declared else "surrogateescape"
        self._codec = codecs.getincrementaldecoder(self._declared or "utf-8")(errors)
        self._line_ends = io.IncrementalNewlineDecoder(None, translate=True)
        self._line = 1
        self._has_warned = False

    def decode(self, chunk: str | bytes, *, final: bool = False) -> str:
        text = self._line_ends.decode(chunk if isinstance(chunk, str) else self._decoded(chunk, final), final)
        if isinstance(chunk, bytes) and not text.isascii() and (stray := re.search("[\udc80-\udcff]", text)):
            text = self._as_windows(text, self._line + text.count("\n", 0, stray.start()))
        self._line += text.count("\n")
        return text

    def _decoded(self, data: bytes, final: bool) -> str:
        try:
            return self._codec.decode(data, final)
        except UnicodeDecodeError as error:
            before = self._line_ends.decode(
                error.object[: error.start].decode(error.encoding, "replace"), True
            )
            cause = (
                f"the text is truncated or is not valid {str(self._declared).upper()}; save it again as UTF-8"
            )
            raise InputError(cause, line=self._line + before.count("\n")) from None

    def _as_windows(self, text: str, line: int) -> str:
        """Decode only the invalid bytes as Windows-1252, so that the rest of a UTF-8 file stays intact."""
        windows = {
            0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or "\0" for byte in range(128, 256)
        }
        if "\0" in text.rstrip(END_MARKS).translate(windows):
            raise InputError("this is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8", line=line)
        if not self._has_warned:
            self._has_warned = True
            cause = "bytes that are not UTF-8 are read as Windows-1252"
            warnings.warn(InputWarning(cause, self._name, line), stacklevel=2)
        return text.translate(windows)


def _declared_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Every format starts in ASCII, so zero bytes reveal UTF-16 that has no byte-order mark.
    zeros = tuple(byte == 0 for byte in data[:4])
    return "utf-16-le" if zeros == (False, True) * 2 else "utf-16-be" if zeros == (True, False) * 2 else None

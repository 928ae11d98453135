"""The one place that reads input and writes output."""

from __future__ import annotations

import errno
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from importlib import import_module
from itertools import chain
from typing import IO, Any, Literal

from nrdp_ref.errors import InputError, is_out_of_memory
from nrdp_ref.formats import decoding
from nrdp_ref.formats.padding import END_MARKS, Padding, file_line, without_padding
from nrdp_ref.formats.unread import refuse_unread_formats
from nrdp_ref.rationals import quote

File = str | os.PathLike[str] | IO[str] | IO[bytes]
"""A path, "-" for the standard stream, or an open file."""

_COMPRESSION_BY_EXTENSION = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_ADVICE = {
    errno.ENOENT: "check the path",
    errno.ENOTDIR: "check the path",
    errno.EISDIR: "name a file in it",
    errno.EACCES: "check its permissions",
    errno.ENOSPC: "free some space",
}


def source_name(source: File) -> str:
    """What messages call a file."""
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "the open file"


def extension(file: File) -> str:
    """The extension in lower case, ignoring that of any compression: ".mps" for "A.MPS.gz"."""
    stem, last = os.path.splitext(source_name(file).lower())
    return os.path.splitext(stem)[1] if last in _COMPRESSION_BY_EXTENSION else last


def read_text(source: File, padding_of: Callable[[str], Padding] = lambda part: Padding()) -> str:
    """The text of a nonempty file, with "\\n" ending its lines and no byte-order mark.

    Padding is dropped from a long file as it is read. `padding_of` maps a chunk to its format's padding.
    """
    name = source_name(source)
    try:
        with ExitStack() as stack:
            text = _joined(decoding.text_chunks(_opened(source, stack), name), padding_of)
        refuse_unread_formats(text)
    except InputError as error:
        raise InputError(error.cause, name, error.line) from None
    except (OSError, ValueError) as error:
        raise file_error("read", error, name) from None
    if "\0" in text:
        line = file_line(text, text.count("\n", 0, text.index("\0")) + 1)
        raise InputError(
            "this is binary data, not text; name a text file, or one packed by gzip, bzip2 or xz", name, line
        )
    if not text or text.isspace():
        raise InputError("the file is empty; did the program that writes it finish?", name, 1)
    return text


def _opened(source: File, stack: ExitStack) -> IO[Any]:
    if source == "-":
        if sys.stdin is None:
            raise OSError("it is closed")
        return getattr(sys.stdin, "buffer", sys.stdin)
    if isinstance(source, str | os.PathLike):
        file = stack.enter_context(open(source, "rb"))  # noqa: SIM115
        decoding.require_size(os.fstat(file.fileno()).st_size)
        return file
    if not hasattr(source, "read"):
        raise InputError(f"expected a path or an open file, not {quote(source)}")
    return source


def _joined(chunks: Iterator[str], padding_of: Callable[[str], Padding]) -> str:
    first, second = next(chunks, ""), next(chunks, None)
    if second is None:
        return first.rstrip(END_MARKS)
    return without_padding(chain([first, second], chunks), padding_of)


def write_text(destination: File, text: str) -> None:
    """Write UTF-8, compressed if the extension says so. A file is replaced atomically."""
    try:
        if destination == "-":
            if sys.stdout is None:
                raise OSError("it is closed")
            sys.stdout.flush()
            _write_open(getattr(sys.stdout, "buffer", sys.stdout), text)
        elif isinstance(destination, str | os.PathLike):
            _write_path(os.fspath(destination), text)
        elif hasattr(destination, "write"):
            _write_open(destination, text)
        else:
            raise InputError(f"expected a path or an open file, not {quote(destination)}")
    except (BrokenPipeError, InputError):
        raise
    except (OSError, ValueError) as error:
        name = "standard output" if destination == "-" else source_name(destination)
        raise file_error("written", error, name) from None


def _write_open(file: IO[Any], text: str) -> None:
    try:
        file.write(text)
    except TypeError:
        file.write(text.encode())
    file.flush()


def _write_path(path: str, text: str) -> None:
    data = text.encode()
    if module := _COMPRESSION_BY_EXTENSION.get(os.path.splitext(path)[1].lower()):
        # Without a time stamp, equal text gives equal bytes.
        data = import_module(module).compress(data, **({"mtime": 0} if module == "gzip" else {}))
    write_bytes(path, data)


def write_bytes(path: str, data: bytes) -> None:
    """Replace a regular file atomically, and write through to a device or a pipe. Raises `OSError`."""
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        mode = None
    if (mode is not None and not stat.S_ISREG(mode)) or _names_a_descriptor(path):
        with open(path, "ab") as file:
            file.write(data)
        return
    target = os.path.realpath(path) if os.path.islink(path) else path
    if mode is not None:
        # A rename would bypass the file's write protection, so test that first.
        os.close(os.open(target, os.O_WRONLY))
    temporary = os.path.join(os.path.dirname(target), f".nrdp-{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            if mode is not None:
                os.chmod(temporary, stat.S_IMODE(mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    finally:
        if os.path.exists(temporary):
            os.remove(temporary)


def _names_a_descriptor(path: str) -> bool:
    """After a shell redirection these paths resolve to a regular file, which must not be replaced."""
    return os.path.abspath(path).startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/"))


def file_error(action: Literal["read", "written"], error: Exception, name: str) -> InputError:
    """The system's own reason, and what to do about it. Raises `MemoryError` if the file is not at fault."""
    if is_out_of_memory(error):
        raise MemoryError from error
    advice = _ADVICE.get(getattr(error, "errno", None) or 0, "name another file")
    return InputError(f"cannot be {action}: {getattr(error, 'strerror', None) or error}; {advice}", name)

"""Input as people save it, and output that is complete or absent."""

import bz2
import gzip
import io
import lzma
import os
import stat
import threading

import pytest

from nrdp_ref import InputError, InputWarning
from nrdp_ref.formats import decoding
from nrdp_ref.formats.text import read_text, write_text

CLEAN = "Minimize\n crème + pâté\nEnd\n"
COMPRESSORS = {".gz": gzip, ".bz2": bz2, ".xz": lzma}


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_encodings_and_line_ends_give_the_same_text(encoding, mark, newline):
    assert read_text(io.BytesIO((mark + CLEAN.replace("\n", newline)).encode(encoding))) == CLEAN


def test_windows_1252_is_read_with_a_warning():
    with pytest.warns(InputWarning, match="line 2: .*Windows-1252"):
        assert read_text(io.BytesIO(CLEAN.encode("cp1252"))) == CLEAN


def test_zeros_may_fill_up_a_file_in_windows_1252():
    with pytest.warns(InputWarning, match="line 2: .*Windows-1252"):
        assert read_text(io.BytesIO(CLEAN.replace("\n", "\r").encode("cp1252") + bytes(9))) == CLEAN


def test_one_stray_byte_does_not_garble_the_utf_8_around_it():
    with pytest.warns(InputWarning, match="line 4"):
        assert read_text(io.BytesIO(CLEAN.encode() + b"\x80")) == CLEAN + "€"


@pytest.mark.parametrize("module", COMPRESSORS.values())
def test_compression_is_told_from_the_content(module, tmp_path):
    path = tmp_path / "model.txt"
    path.write_bytes(module.compress(CLEAN.encode("utf-16")))
    assert read_text(path) == CLEAN


@pytest.mark.parametrize("module", COMPRESSORS.values())
def test_cut_or_damaged_compression_is_refused(module):
    packed = module.compress(CLEAN.encode() * 50)
    for data in (packed[:-5], packed[:20] + bytes(20) + packed[40:]):
        with pytest.raises(InputError, match="truncated or damaged"):
            read_text(io.BytesIO(data))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"a\nb\0c", "line 2: this is binary"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (b"PK\x03\x04", "ZIP"),
        (CLEAN.encode("utf-16")[:-1], "line 3: .*UTF-16"),
    ],
)
def test_what_is_not_text_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        read_text(io.BytesIO(data))


def test_a_source_that_cannot_be_opened_is_bad_input(tmp_path):
    for source in (tmp_path / "absent", tmp_path, "a\0b", 3):
        with pytest.raises(InputError, match=r"cannot be read|expected a path"):
            read_text(source)


def test_the_size_limit_holds_after_decompression(monkeypatch, tmp_path):
    monkeypatch.setattr(decoding, "MAX_FILE_BYTES", 1000)
    assert len(read_text(io.BytesIO(gzip.compress(b"x" * 1000)))) == 1000
    (tmp_path / "plain").write_bytes(b"x" * 1001)
    for source in (io.BytesIO(gzip.compress(b"x" * 1001)), io.StringIO("x" * 1001), tmp_path / "plain"):
        with pytest.raises(InputError, match="limit of 1,000 bytes"):
            read_text(source)


@pytest.mark.parametrize("extension", COMPRESSORS)
def test_output_is_compressed_by_its_extension(extension, tmp_path):
    path = tmp_path / f"model.lp{extension.upper()}"
    write_text(path, CLEAN)
    assert COMPRESSORS[extension].decompress(path.read_bytes()) == CLEAN.encode()


def test_closed_standard_streams_are_bad_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", None)
    monkeypatch.setattr("sys.stdout", None)
    with pytest.raises(InputError, match="standard input: cannot be read: it is closed"):
        read_text("-")
    with pytest.raises(InputError, match=r"standard output: .*it is closed"):
        write_text("-", CLEAN)


def test_open_files_take_text_or_bytes():
    as_text, as_bytes = io.StringIO(), io.BytesIO()
    write_text(as_text, CLEAN)
    write_text(as_bytes, CLEAN)
    assert as_text.getvalue() == as_bytes.getvalue().decode() == CLEAN


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(28, "No space left"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(failure, raised, monkeypatch, tmp_path):
    def fail(_):
        raise failure

    path = tmp_path / "out"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_text(path, "new")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_replacing_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_text(link, "new")
    assert link.is_symlink()
    assert (target.read_text(), stat.S_IMODE(target.stat().st_mode)) == ("new", 0o640)


def test_a_special_file_is_written_through_and_not_replaced(tmp_path):
    pipe, received = tmp_path / "pipe", []
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: received.append(pipe.read_text()), daemon=True)
    reader.start()
    write_text(pipe, "through")
    reader.join(10)
    assert received == ["through"]
    assert pipe.is_fifo()

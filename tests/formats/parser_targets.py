"""What must hold of each parser on any bytes, and the seeds from which fuzz_parsers.py explores it."""

import gzip
import io
import lzma
import warnings
from contextlib import suppress
from fractions import Fraction
from unittest.mock import patch

from nrdp_ref import InputError, audit, check, read, read_certificate, read_solution, solve
from nrdp_ref.formats import decoding, padding
from nrdp_ref.formats.models import parse, render
from nrdp_ref.formats.stored.bases import read_basis, write_basis
from nrdp_ref.formats.stored.certificates import write_certificate
from nrdp_ref.rationals import format_fraction, parse_number
from tests.support import ROOT

CASES = ROOT / "tests/cases"
SOLVED = {
    "own/model.lp": "own/*",
    "own-integer/model.lp": "own-integer/*",
    "solutions/min.lp": "solutions/min.*",
    "solutions/max.lp": "solutions/max.*",
    "verdicts/highs-ranging.lp": "verdicts/highs-ranging.*",
    "verdicts/glpk-mathprog.lp": "verdicts/glpk-mathprog.*",
    "verdicts/soplex-farkas-max.lp": "verdicts/soplex-farkas-max.*",
    "verdicts/soplex-ray-only.lp": "verdicts/soplex-ray-only.*",
    "verdicts/lp_solve-six-digits.lp": "verdicts/lp_solve-six-digits.*",
    "integer/parity.lp": "verdicts/*.sol",
}
with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    PROBLEMS = [read(CASES / name) for name in SOLVED]


def model(data):
    """What is read, and then written, reads as the same model."""
    try:
        problem = read(io.BytesIO(data))
    except InputError as error:
        assert error.source
        return
    for format in ("mps", "lp"):
        try:
            text = render(problem, format, fractions=True)
        except InputError as error:
            assert "cannot hold" in error.cause
        else:
            assert numbers(parse(text)) == numbers(problem)


def numbers(problem):
    parts = [part[1:] for part in (*problem.columns, *problem.rows)]
    return parts, problem.maximize, problem.constant, problem.integers


def padded(data):
    """Dropping padding changes no model, and no line in a message."""
    with patch.object(padding, "HEAD_LENGTH", 120):
        at_once = outcome(data)
        with patch.object(decoding, "_CHUNK_BYTES", 6 + len(data) % 50):
            in_chunks = outcome(data)
    if isinstance(at_once, tuple) and isinstance(in_chunks, tuple):
        # The cause may quote a comment, or guess the format of a file that is in none from one.
        assert in_chunks[1] == at_once[1] or not is_text(data)
    else:
        assert in_chunks == at_once


def outcome(data):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return [read(io.BytesIO(data)), *(str(warning.message) for warning in caught)]
        except InputError as error:
            return error.cause, error.line


def is_text(data):
    """Of a file's several faults of encoding, the one that is met first may differ."""
    return data.decode(errors="ignore").encode() == data and b"\0" not in data and data[:3] != b"BZh"


def solution(data):
    problem, file = split(data)
    with suppress(InputError):
        str(audit(problem, read_solution(file, problem), time_limit=0.2))


def certificate(data):
    problem, file = split(data)
    try:
        found = read_certificate(file, problem)
    except InputError:
        return
    if check(problem, found):
        assert found.status == solve(problem).status
    write_certificate(found, problem, copy := io.BytesIO())
    assert read_certificate(io.BytesIO(copy.getvalue()), problem) == found


def basis(data):
    problem, file = split(data)
    try:
        found = read_basis(file, problem)
    except InputError:
        return
    assert solve(problem, start=found).objective == solve(problem).objective


def split(data):
    """The first byte picks the model."""
    return PROBLEMS[sum(data[:1]) % len(PROBLEMS)], io.BytesIO(data[1:])


def number(data):
    text = data.decode(errors="replace")
    try:
        value = parse_number(text)
    except InputError:
        return
    assert parse_number(format_fraction(value)) == value
    with suppress(ValueError):
        assert Fraction(text) == value


def files(*patterns):
    return [path.read_bytes() for pattern in patterns for path in sorted(CASES.glob(pattern))]


def stored(write):
    for k, problem in enumerate(PROBLEMS):
        write(solve(problem), file := io.BytesIO())
        yield bytes([k]) + file.getvalue()


def seeds(target):
    lp_solve = b"/* c */\nmax: 3x+2y; // d\nc1: -5 <= x - y <= 4;\n3 x >= 2;\nR3: 2 x > y;\nR3: <= 1e30;\n"
    lp_solve += b"int y;\nfree x;\n"
    mixed = [*files("written/*.lp", "written/*.mps", "own/*.lp", "own/*.mps"), lp_solve]
    match target:
        case "mps":
            return files("*/*.mps")
        case "lp":
            return files("*/*.lp")
        case "lp_solve":
            return [lp_solve, *files("written/lp_solve.lp")]
        case "text":
            fillers = [b"\n\n \n", b"\n* c\n*\n", b"\n\\ c\n \\\n", b"\n/* c */\n/* d */\n// e\n", b"\r\n"]
            mixed += [text.replace(b"\n", filler) for text in mixed[-8:] for filler in fillers]
            return [
                *mixed,
                gzip.compress(lp_solve),
                lzma.compress(lp_solve),
                lp_solve.decode().encode("utf-16"),
            ]
        case "solution":
            lists = [b'\2name;value\nx;1,5\n"y";2\nstatus;optimal\n', b"\2x,y\n1,2\n"]
            return lists + [
                bytes([k]) + text for k, glob in enumerate(SOLVED.values()) for text in files(glob)
            ]
        case "certificate":
            return stored(lambda result, file: write_certificate(result.certificate, result.problem, file))
        case "basis":
            return stored(lambda result, file: write_basis(result.basis, result.problem, file))
    return [b"-2.5D1", b"1/3", b" .5e-10000 / 7.", b"9" * 700]


TARGETS = {
    **dict.fromkeys(("mps", "lp", "lp_solve"), model),
    "text": padded,
    "solution": solution,
    "certificate": certificate,
    "basis": basis,
    "number": number,
}

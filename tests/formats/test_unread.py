"""CIP and VIPR are refused by name, whatever they are given as."""

import gzip
import lzma

import pytest

from nrdp_ref import InputError, read, read_certificate, read_solution
from nrdp_ref.cli.main import main
from tests.support import ROOT

BAKERY = ROOT / "tests/samples/bakery.lp"
VARIABLES = "VARIABLES\n  [integer] <n>: obj=2, original bounds=[0,+inf]\nCONSTRAINTS\nEND\n"
OBJECTIVE = f"OBJECTIVE\n  Sense            : maximize\n{VARIABLES}"
CIP = f"STATISTICS\n  Problem name     : m.lp\n{OBJECTIVE}"
VIPR = "VER 1.0 \nVAR 1 \nn\nINT 1\n0\nOBJ min\n"
READERS = [
    read,
    lambda path: read_solution(path, read(BAKERY)),
    lambda path: read_certificate(path, read(BAKERY)),
]


@pytest.mark.parametrize("reader", READERS, ids=["model", "solution", "certificate"])
@pytest.mark.parametrize("packed", [bytes, gzip.compress, lzma.compress])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        *((text, "CIP.*write problem") for text in (CIP, f"# A note\n\n{OBJECTIVE}", VARIABLES)),
        *((text, "VIPR.*viprchk") for text in (VIPR, f"% A note\n{VIPR}".replace("\n", "\r\n"))),
    ],
)
def test_it_is_known_by_its_content(text, message, packed, reader, tmp_path):
    (tmp_path / "file.lp").write_bytes(packed(text.encode()))
    with pytest.raises(InputError, match=rf"file\.lp: .*{message}"):
        reader(tmp_path / "file.lp")


def test_our_own_export_is_not_checked_by_us(tmp_path, capsys):
    proof = str(tmp_path / "proof.vipr")
    assert main(["export", str(BAKERY), "--to", "vipr", "-o", proof]) == 0
    assert main(["check", str(BAKERY), proof]) == 2 and "viprchk" in capsys.readouterr().err

"""What a program is tried on before a run."""

from nrdp_ref.cli.main import main
from tests.support import program


def test_a_program_that_ignores_the_markers_is_refused(capsys):
    command = f"{program('clp')} {{model}} -solve -solution {{solution}}"
    assert main(["fuzz", "--integer", "--command", command]) == 2
    assert "cannot be given integer columns" in capsys.readouterr().err

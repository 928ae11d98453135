import pytest

from nrdp_ref.cli.main import main


@pytest.fixture
def run(capsys):
    """The command in this process: its exit code, output and errors."""
    return lambda *arguments: (main(list(map(str, arguments))), *capsys.readouterr())

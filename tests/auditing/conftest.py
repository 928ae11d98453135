import pytest

from nrdp_ref.cli.main import main


@pytest.fixture
def run(capsys):
    """`nrdp audit` in this process: its exit code, its output and its errors."""
    return lambda *arguments: (main(["audit", *map(str, arguments)]), *capsys.readouterr())

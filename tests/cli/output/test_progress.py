"""The progress line."""

import os
import pty
import select
import signal
import subprocess
import sys

import pytest

COMMAND = [sys.executable, "-m", "nrdp_ref"]


@pytest.mark.slow
def test_a_long_run_shows_progress_on_a_terminal_and_ctrl_c_ends_it_cleanly():
    screen, terminal = pty.openpty()
    shown = b""

    def wait_for(text):
        nonlocal shown
        while text not in shown:
            assert select.select([screen], [], [], 60)[0], shown
            shown += os.read(screen, 4096)

    with subprocess.Popen(
        [*COMMAND, "solve", "-"],
        stdin=subprocess.PIPE,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm"},
        # A test run in the background would hand down an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        wait_for(b"reading: 0 pivots")
        process.send_signal(signal.SIGINT)
        wait_for(b"nrdp: interrupted")
        assert process.wait(60) == 130
    os.close(screen)
    os.close(terminal)
    assert b"Traceback" not in shown
    assert b"\x1b[?25h" in shown  # The cursor is back.

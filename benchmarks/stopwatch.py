"""Run a command under a time cap, and print its seconds and its peak memory in kilobytes.

    python stopwatch.py CAP LOG COMMAND...

A child's peak memory starts from its parent's, so this small process stands between it and the benchmark.
"""

import os
import signal
import sys
import time


def main(cap: str, log: str, *command: str) -> None:
    outputs = [
        (os.POSIX_SPAWN_OPEN, 1, log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600),
        (os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0),
    ]
    started = time.perf_counter()
    child = os.posix_spawnp(command[0], command, os.environ, file_actions=outputs)
    signal.signal(signal.SIGALRM, lambda *_: os.kill(child, signal.SIGKILL))
    signal.setitimer(signal.ITIMER_REAL, float(cap))
    usage = os.wait4(child, 0)[2]
    signal.setitimer(signal.ITIMER_REAL, 0)
    print(time.perf_counter() - started, usage.ru_maxrss)


if __name__ == "__main__":
    main(*sys.argv[1:])

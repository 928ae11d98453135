from tests.properties.sampling import SOLVED


def pytest_terminal_summary(terminalreporter):
    if SOLVED:
        terminalreporter.write_line(f"The properties held on {len(SOLVED):,} distinct problems.")

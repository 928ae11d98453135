"""Results as JUnit XML, which CI services display."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple
from xml.etree import ElementTree

from nrdp_ref.presentation.text import printable

JUnitStatus = Literal["passed", "failure", "error", "skipped"]


class JUnitCase(NamedTuple):
    """A failure is a test that ran and found a fault. An error is one that could not run."""

    name: str
    result: JUnitStatus = "passed"
    message: str = ""
    details: str = ""
    seconds: float = 0.0


def junit_xml(suite: str, cases: Sequence[JUnitCase]) -> str:
    counts = Counter(case.result for case in cases)
    totals = {
        "tests": str(len(cases)),
        "failures": str(counts["failure"]),
        "errors": str(counts["error"]),
        "time": f"{sum(case.seconds for case in cases):.3f}",
    }
    root = ElementTree.Element("testsuites", totals)
    # Jenkins's schema allows the count of skipped tests only here.
    parent = ElementTree.SubElement(
        root, "testsuite", {"name": printable(suite), **totals, "skipped": str(counts["skipped"])}
    )
    for case in cases:
        attributes = {
            "classname": printable(suite),
            "name": printable(case.name),
            "time": f"{case.seconds:.3f}",
        }
        element = ElementTree.SubElement(parent, "testcase", attributes)
        if case.result == "passed":
            body = ElementTree.SubElement(element, "system-out")
        else:
            body = ElementTree.SubElement(element, case.result, message=printable(case.message))
        # XML has no way to write most control characters.
        body.text = "\n".join(map(printable, case.details.split("\n")))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'

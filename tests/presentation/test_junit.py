"""Jenkins refuses a report with any attribute that its junit-10.xsd does not list."""

from xml.etree import ElementTree

from nrdp_ref.presentation.junit import JUnitCase, junit_xml

TOTALS = {"name", "time", "tests", "failures", "errors"}
ALLOWED = {
    "testsuites": TOTALS,
    "testsuite": {*TOTALS, "skipped"},
    "testcase": {"name", "time", "classname"},
    **{result: {"type", "message"} for result in ("failure", "error", "skipped")},
    "system-out": set(),
}


def test_each_element_has_only_the_attributes_that_jenkins_allows():
    cases = [
        JUnitCase("a", result, "why", "more", 1234.5) for result in ("passed", "failure", "error", "skipped")
    ]
    root = ElementTree.fromstring(junit_xml("suite", cases))
    assert {element.tag for element in root.iter()} == ALLOWED.keys()
    assert [element.tag for element in root.iter() if element.attrib.keys() - ALLOWED[element.tag]] == []
    assert root[0].get("skipped") == "1"

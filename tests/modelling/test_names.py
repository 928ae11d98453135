"""A name that we add never repeats one that is there."""

from nrdp_ref.adapters.exchange import distinct
from nrdp_ref.modelling.names import fresh_name, numbered, padded


def test_each_fresh_name_is_then_taken():
    taken = {"x", "x1"}
    assert [fresh_name(padded("x"), taken) for _ in range(2)] == ["x_", "x__"]
    assert [fresh_name(numbered("x"), taken) for _ in range(2)] == ["x2", "x3"]
    assert fresh_name(numbered("y"), taken) == "y"


def test_repeats_are_numbered_from_two():
    assert distinct(["a", "a", "a#3", "a", "a#2", "b"]) == ["a", "a#2", "a#3", "a#4", "a#2#2", "b"]

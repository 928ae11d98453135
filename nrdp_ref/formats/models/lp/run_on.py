"""Section keywords that only some LP readers accept: `Int`, and any keyword in the middle of a line.

SCIP reads `Minimize a subject to a >= 1 end`. To other readers these words are ordinary names, so a word
counts as a keyword only if the file never uses it as a variable.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from nrdp_ref.formats.models.lp.expressions import NUMBER_STARTS, RELATIONS, SIGNS
from nrdp_ref.formats.models.lp.tokens import END_OF_FILE, KEYWORD, Tokens

_SECTIONS = {
    word: f"\n{section}"
    for section, words in {
        "rows": "subject such st st. s.t s.t.",
        "bounds": "bound bounds",
        "integers": "gen general generals",
        "old integers": "int integer integers",
        "binaries": "bin binary binaries",
        "semicontinuous": "semi semis",
        "sos": "sos",
        "end": "end",
    }.items()
    for word in words.split()
}
_SECOND_WORDS = {"subject": "to", "such": "that"}
_LISTS = ("\nintegers", "\nold integers", "\nbinaries")


def with_run_on_keywords(tokens: Tokens) -> Tokens | None:
    """The tokens with those words as keywords. `None` if there are none."""
    words = tokens.words
    candidates = {word for word in set(words) if word.lower() in _SECTIONS}
    if not candidates:
        return None
    end_of_objective = next(k for k in range(1, len(words)) if words[k][0] == "\n")
    places = [k for k, word in enumerate(words) if word in candidates]
    names = {words[k] for k in places if not _may_be_keyword(tokens, k, k < end_of_objective)}
    places = [k for k in places if words[k] not in names]
    if not places or _may_lose_a_name(words, places, names):
        return None
    marked = words.copy()
    for k in places:
        marked[k] = _SECTIONS[words[k].lower()]
        if words[k].lower() in _SECOND_WORDS:
            marked[k + 1] = marked[k]  # An empty section is harmless.
    rows = [start for k in places if marked[k] == "\nrows" for start in _row_starts(marked, k)]
    return tokens._replace(words=marked, run_on_rows=frozenset(rows))


def _may_be_keyword(tokens: Tokens, k: int, in_objective: bool) -> bool:
    before, word, after = (tokens.words[k + offset].lower() for offset in (-1, 0, 1))
    section = _SECTIONS[word]
    if before in SIGNS or before in RELATIONS or before == "*" or after in RELATIONS or after == "free":
        return False
    if section == "\nend":
        return after == END_OF_FILE
    if section == "\nrows" and not (in_objective and after == _SECOND_WORDS.get(word, after)):
        return False
    # In `x <= 2 bin` before the next section, a variable is likelier than an empty list.
    return after[0] != "\n" or word in _SECOND_WORDS or (not in_objective and k in tokens.line_starts)


def _row_starts(words: list[str], keyword: int) -> Iterator[int]:
    """Where rows start within a line: after `variable <= number`, if an unlabelled relation follows."""
    end = next(k for k in range(keyword + 2, len(words)) if words[k][0] == "\n")
    relations = [k for k in range(keyword, end) if words[k] in RELATIONS]
    for k, following in pairwise(relations):
        number = k + 1 + (words[k + 1] in SIGNS)
        is_row = words[k - 1][0] not in NUMBER_STARTS and words[number][0] in NUMBER_STARTS
        if is_row and number + 1 < following and ":" not in words[number:following]:
            yield number + 1


def _may_lose_a_name(words: list[str], places: list[int], names: set[str]) -> bool:
    """Whether a variable such as `bin`, in a list of integers, may have been mistaken for a keyword."""
    first_list = next((k for k in places if _SECTIONS[words[k].lower()] in _LISTS), len(words))
    sections = {f"\n{keyword.lastgroup}" for name in names if (keyword := KEYWORD.fullmatch(name))}
    return not sections.isdisjoint(words[first_list:-3])

"""Controlled terms, which the datasets hold in capitals, as a report prints them."""

import re
from collections.abc import Collection
from dataclasses import replace
from functools import cache

from sapwood.report.printed import PrintedTable
from sapwood.spec.outputs.conventions import Conventions
from sapwood.spec.outputs.result_columns import NE

_SMALL = {"a", "an", "and", "as", "at", "by", "for", "from", "in", "of", "on", "or", "the", "to", "with"}
# Any other word of up to three letters is taken for an abbreviation.
_SHORT = _SMALL | {"any", "day", "due", "end", "low", "new", "no", "not", "one", "out", "up", "use", "yes"}
_SHORT |= {
    "be",
    "but",
    "did",
    "dry",
    "ear",
    "eye",
    "had",
    "has",
    "is",
    "leg",
    "off",
    "too",
    "two",
    "was",
    "yet",
}
# The datasets spell the micro sign as u, because a transport file holds only ASCII.
_MICRO = re.compile(r"(?<![^\W\d])u(?=(?:g|mol|L)\b)")
_WORD = re.compile(r"[^\s/,;:()]+")


def title_style(text: str, kept: Collection[str]) -> str:
    """LOST TO FOLLOW-UP and Lost To Follow-up both become Lost to Follow-up. Other text stays as it is."""
    words = _WORD.findall(text)

    def is_plain(word: str) -> bool:
        is_abbreviation = word in (*kept, f"{NE}-{NE}") or (len(word) <= 3 and word.lower() not in _SHORT)
        # No phrase ends in such a word, so it is a code, as IN is for India.
        is_abbreviation |= word == words[-1] and word.lower() in (*_SMALL, "be", "is")
        return word.replace("-", "").isalpha() and not is_abbreviation

    def styled(found: re.Match[str]) -> str:
        word = found[0]
        if found.start() and found.end() < len(text) and word.lower() in _SMALL and len(word) > 1:
            return word.lower()
        return word.capitalize() if text.isupper() and is_plain(word) and len(word) > 1 else word

    is_title = all(word[0].isupper() or not word[0].isalpha() for word in words)
    return _WORD.sub(styled, text) if is_title and (len(words) > 1 or len(text) > 2) else text


def styled(text: str, conventions: Conventions) -> str:
    if conventions.capitals != "title":
        return text
    return _MICRO.sub("µ", title_style(text, conventions.keep_capitals))


def in_style(table: PrintedTable, conventions: Conventions, *, is_verbatim: bool) -> PrintedTable:
    """Unless the table quotes records, a label in small letters, as methods give them, gets a capital too."""
    if conventions.capitals != "title":
        return table

    @cache
    def cell(text: str) -> str:
        return styled(text, conventions)

    def label(text: str) -> str:
        is_small = not is_verbatim and re.fullmatch(r"[a-z][a-z ]{2,}", text)
        return text.capitalize() if is_small else cell(text)

    lines = [
        replace(line, label=label(line.label), cells=list(map(cell, line.cells))) for line in table.lines
    ]
    return replace(table, lines=lines)

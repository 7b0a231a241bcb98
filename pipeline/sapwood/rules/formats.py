"""SQL that reads collected text by a declared date format or codelist. Nothing is guessed."""

import re
from collections.abc import Mapping, Sequence

from sapwood.sql import literal

_MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]
_UNKNOWN = "UNKN|UNK|UKN|UN|UK|NK|XX+|--+"
# Token: the part that it gives, and the text that it matches.
_TOKENS = {
    "YYYY": ("year", r"\d{4}"),
    "MON": ("month", "|".join(_MONTHS)),
    "MM": ("month", r"\d\d?"),
    "DD": ("day", r"\d\d?"),
    "hh": ("hour", r"\d\d?"),
    "mm": ("minute", r"\d\d"),
    "ss": ("second", r"\d\d"),
}
_PARTS = ["year", "month", "day", "hour", "minute", "second"]


class DateFormat:
    """A format such as `DD-MON-YYYY hh:mm`. Any part may be collected as unknown (`UN`, `UNK`)."""

    def __init__(self, written: str) -> None:
        pieces = re.findall(f"{'|'.join(_TOKENS)}|.", written)
        self.tokens = [piece for piece in pieces if piece in _TOKENS]
        parts = [_TOKENS[token][0] for token in self.tokens]
        stray = any(piece.isalpha() and piece not in (*_TOKENS, "T") for piece in pieces)
        if stray or not parts or sorted(parts, key=_PARTS.index) != _PARTS[: len(parts)]:
            raise ValueError(
                f"{written} is not a date format. Build it from YYYY, MM or MON, DD, hh, mm and ss, "
                "each at most once and with none skipped, as in DD-MON-YYYY hh:mm."
            )
        # With no separators, only the width says where a part ends.
        packed = "".join(self.tokens) == written
        self.pattern = "".join(self._pattern_of(piece, packed) for piece in pieces)

    @staticmethod
    def _pattern_of(piece: str, packed: bool) -> str:
        if piece not in _TOKENS:
            return r"\s+" if piece == " " else re.escape(piece)
        known = _TOKENS[piece][1]
        return f"({known.replace('?', '') if packed else known}|{_UNKNOWN})"

    def matches(self, text: str) -> str:
        return f"regexp_full_match(upper({text}), {literal(self.pattern)})"

    def iso(self, text: str) -> str:
        """ISO 8601 as SDTM writes it: a hyphen for an unknown part, and none trailing."""
        parts = {}
        for group, token in enumerate(self.tokens, start=1):
            part = f"regexp_extract(upper({text}), {literal(f'^{self.pattern}$')}, {group})"
            digits = f"list_position({_MONTHS}, {part})::VARCHAR" if token == "MON" else part
            width = 4 if token == "YYYY" else 2
            known = f"nullif(regexp_extract({digits}, '^\\d+$'), '')"
            parts[_TOKENS[token][0]] = f"coalesce(lpad({known}, {width}, '0'), '-')"
        joined = " || ".join(
            f"'{before}' || {parts[part]}"
            for before, part in zip(["", "-", "-", "T", ":", ":"], _PARTS, strict=True)
            if part in parts
        )
        return f"rtrim({joined}, '-T:')"


def iso_date_or_null(text: str, formats: Sequence[str]) -> str:
    """The ISO text by the first format that fits: '' if every part is unknown, NULL if none fits."""
    if not formats:
        return text
    cases = " ".join(f"WHEN {form.matches(text)} THEN {form.iso(text)}" for form in map(DateFormat, formats))
    return f"CASE {cases} END"


def is_date(text: str, formats: Sequence[str]) -> str:
    """Whether the text fits a format and names a day that exists."""
    return f"coalesce(is_valid_dtc({iso_date_or_null(text, formats)}), false)"


def date_expectation(formats: Sequence[str]) -> str:
    return f"a real date written as {' or '.join(formats) or 'ISO 8601 (YYYY-MM-DD)'}"


def read_date(text: str, formats: Sequence[str]) -> str:
    """Collected text as ISO 8601. Text that is not a date stops the query."""
    complaint = literal(f" is not {date_expectation(formats)}")
    return (
        f"CASE WHEN {text} IS NULL THEN NULL "
        f"WHEN {is_date(text, formats)} THEN nullif({iso_date_or_null(text, formats)}, '') "
        f"ELSE error('\"' || {text} || '\"' || {complaint}) END"
    )


def read_term(text: str, codelist: str, decoding: Mapping[str, str]) -> str:
    """Collected text as its codelist term. Text that the codelist lacks stops the query."""
    spellings, terms = (", ".join(map(literal, side)) for side in (decoding, decoding.values()))
    complaint = literal(f" is not in the codelist {codelist}. Add it there, or correct the data")
    return (
        f"CASE WHEN {text} IS NOT NULL THEN coalesce("
        f"[{terms}][list_position([{spellings}], lower(trim({text})))], "
        f"error('\"' || {text} || '\"' || {complaint})) END"
    )

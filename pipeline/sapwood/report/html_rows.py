"""The rows of a table in index.html. A report has so many cells that a template would be slow."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache

from markupsafe import Markup, escape

from sapwood.report.printed import Line, PrintedTable

# A shorter text with a hyphen and no space, such as a date, is kept on one line.
_LONG = 24


@lru_cache(maxsize=20_000)
def _escaped(text: str) -> str:
    return str(escape(text))


@dataclass(frozen=True)
class HtmlRows:
    # Those who have a profile, and the number of each set of them that a count stands for.
    subjects: Collection[str]
    sets: Mapping[frozenset[str], int]

    def of(self, table: PrintedTable) -> Markup:
        is_text = [column.is_text for column in table.columns]
        return Markup("".join(self._row(line, is_text) for line in table.lines))

    def _row(self, line: Line[str], is_text: list[bool]) -> str:
        style = ' class="strong"' if line.strong else ' class="italic"' if line.italic else ""
        first = ' class="text"' if is_text[0] or not line.cells else ""
        first += f' style="--indent:{line.indent}"' if line.indent else ""
        first += "" if line.cells else f' colspan="{len(is_text)}"'
        label = self._content(line.label) if is_text[0] else _escaped(line.label)
        cells = [
            self._cell(text, is_text[place + 1], line.members.get(place))
            for place, text in enumerate(line.cells)
        ]
        return f"<tr{style}><td{first}>{label}</td>{''.join(cells)}</tr>\n"

    def _cell(self, text: str, is_text: bool, members: frozenset[str] | None) -> str:
        content = self._content(text, members) if members or is_text else _escaped(text)
        if not is_text:
            return f"<td>{content}</td>"
        whole = " whole" if "-" in text and " " not in text and len(text) < _LONG else ""
        return f'<td class="text{whole}">{content}</td>'

    def _content(self, text: str, members: frozenset[str] | None = None) -> str:
        """A subject's name leads to the profile, and a count to its subjects."""
        if members and members in self.sets:
            return f'<button data-set="{self.sets[members]}">{_escaped(text)}</button>'
        if text in self.subjects:
            return f'<a href="subjects.html" class="subject">{_escaped(text)}</a>'
        return _escaped(text)

"""Fitting a table to pages of fixed-width type. Widths are in characters and heights in lines."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from math import sqrt
from statistics import fmean
from textwrap import TextWrapper

from sapwood.report.printed import Line, PrintedTable

INDENT = 2
# The space between columns.
GUTTER = 2
# A longer word is broken, so that one long text does not push the other columns off the page.
_LONGEST_WORD = 18
_NARROWEST_LABELS = 32


class _Wrapper(TextWrapper):
    """A line may also break after the slash in a term such as RECOVERED/RESOLVED."""

    wordsep_simple_re = re.compile(r"(\s+|(?<=[A-Za-z]{4}/))")


@lru_cache(maxsize=20_000)
def _longest_word(text: str) -> int:
    return max(map(len, map(str.strip, _Wrapper.wordsep_simple_re.split(text))))


@lru_cache(maxsize=20_000)
def wrapped(text: str, width: int) -> list[str]:
    if len(text) <= width and "\n" not in text:
        return [text]
    wrapper = _Wrapper(max(width, 1), break_on_hyphens=False)
    return [part for line in text.splitlines() for part in wrapper.wrap(line) or [""]]


def label_lines(line: Line[str], widths: list[int]) -> list[str]:
    """A heading runs across the table."""
    return wrapped(line.label, (widths[0] if line.cells else sum(widths)) - GUTTER - INDENT * line.indent)


def parts_across(table: PrintedTable, room: int) -> Iterator[tuple[PrintedTable, list[int]]]:
    """The table with its column widths; in several parts, each with the labels, if it is too wide."""
    least, most = zip(*(_extent(table, column) for column in range(len(table.columns))), strict=True)
    blocks, start = [], 0
    for label, span in table.spanners() or [("", len(table.columns))]:
        columns = [column for column in range(start, start + span) if column]
        together = label and least[0] + sum(least[column] for column in columns) <= room
        blocks += [columns] if together else [[column] for column in columns]
        start += span
    parts = [[0]]
    for block in blocks:
        if len(parts[-1]) > 1 and sum(least[column] for column in parts[-1] + block) > room:
            parts.append([0])
        parts[-1] += block
    for part in parts:
        lines = [
            replace(line, cells=[line.cells[column - 1] for column in part[1:] if line.cells])
            for line in table.lines
        ]
        widths = _shared_out(
            lines, [least[column] for column in part], [most[column] for column in part], room
        )
        yield PrintedTable([table.columns[column] for column in part], lines), widths


def _extent(table: PrintedTable, number: int) -> tuple[int, int]:
    """The least width that a column can have, and the most that it can use."""
    column = table.columns[number]
    cells = [
        line.cells[number - 1] if number else " " * INDENT * line.indent + line.label
        for line in table.lines
        if line.cells or len(table.columns) == 1
    ]
    texts = [*cells, *column.label.splitlines()]
    most = max(map(len, texts), default=1)
    # A long word in one cell of ten does not widen a column that is otherwise narrow. It may be broken.
    words = sorted(map(_longest_word, cells)) or [1]
    least = min(max(words[len(words) * 9 // 10], _longest_word(column.label), 1), _LONGEST_WORD)
    if words[-1] <= least + 4 or any(letter.isdigit() for cell in cells for letter in cell):
        least = max(least, min(words[-1], _LONGEST_WORD))
    if not column.is_text:
        least = max([least, *(min(len(cell), 2 * _LONGEST_WORD) for cell in cells)])
    elif not number and any(line.indent for line in table.lines):
        least = min(most, _NARROWEST_LABELS)
    return least + GUTTER, max(least, most) + GUTTER


def _shared_out(lines: list[Line[str]], least: list[int], most: list[int], room: int) -> list[int]:
    """Spare characters go where the cells wrap most, then to headings that wrap, and then to each column in turn."""
    rows = [[INDENT * line.indent + len(line.label), *map(len, line.cells)] for line in lines if line.cells]
    lengths = [sorted(column) for column in zip(*rows, strict=True)] or [[0] for _ in least]
    # The square gives long cells more weight, for it is they that set a row's height.
    typical = [sqrt(fmean(length**2 for length in column)) for column in lengths]
    widths = list(least)
    for spare in range(room - sum(widths)):
        wrapping = [column for column, width in enumerate(widths) if width - GUTTER < lengths[column][-1]]
        wanting = [column for column, width in enumerate(widths) if width < most[column]]
        if wrapping:
            widths[max(wrapping, key=lambda column: typical[column] / widths[column])] += 1
        else:
            widths[min(wanting, key=widths.__getitem__) if wanting else spare % len(widths)] += 1
    return widths


def height_of(line: Line[str], widths: list[int]) -> int:
    cells = (len(wrapped(cell, width - GUTTER)) for cell, width in zip(line.cells, widths[1:], strict=False))
    return max([len(label_lines(line, widths)), *cells])


def pages_down(lines: list[Line[str]], widths: list[int], room: int) -> list[list[Line[str]]]:
    """A short block is kept on one page. A page that starts within a block repeats its headings."""
    heights = [height_of(line, widths) for line in lines]
    pages: list[list[Line[str]]] = [[]]
    above: list[Line[str]] = []
    used = 0
    for number, line in enumerate(lines):
        above = [parent for parent in above if _is_under(line, parent)]
        end = number + 1
        while end < len(lines) and _is_under(lines[end], line) and end - number <= room:
            end += 1
        block = sum(heights[number:end])
        needed = block if block <= room // 3 else sum(heights[number : min(number + 4, end)])
        if used + needed > room and len(pages[-1]) > len(above):
            moved = _take_last_headings(pages[-1], above)
            begun = above[: len(above) - len(moved)]
            pages.append(
                [*(Line(f"{one.label} (continued)", [], one.indent, one.strong) for one in begun), *moved]
            )
            used = sum(height_of(heading, widths) for heading in pages[-1])
        pages[-1].append(line)
        used += heights[number]
        above.append(line)
    return pages


def _take_last_headings(page: list[Line[str]], above: list[Line[str]]) -> list[Line[str]]:
    """Take from a page's end the headings that have no line under them yet."""
    taken: list[Line[str]] = []
    for heading in reversed(above):
        if heading.cells or page[-1] is not heading:
            break
        taken.insert(0, page.pop())
    return taken


def _is_under(line: Line[str], parent: Line[str]) -> bool:
    return line.indent > parent.indent or (
        parent.strong and not parent.cells and not line.strong and bool(line.cells)
    )

"""Outputs as landscape RTF. The pages are broken here, so that every word processor shows the same ones."""

import re
import struct
from collections.abc import Iterable, Iterator
from itertools import accumulate

from sapwood.report.paging import GUTTER, INDENT, label_lines, pages_down, parts_across, wrapped
from sapwood.report.printed import Line, PageHeader, PrintedOutput, PrintedTable

# In twips. Courier New at 8 points is 96 wide, and is given a little to spare.
_CHARACTER, _LINE = 97, 200
_PAPERS = {"letter": (15840, 12240), "a4": (16838, 11906)}
_MARGIN, _HEADER_TOP = 1080, 720
_PLAIN = rf"\pard\plain\f0\fs16\sl-{_LINE}\slmult0"
_RULE = r"\brdrs\brdrw10"
_END = "}\n"
# Blank lines around the table, and a reserve against a word processor's own rounding.
_SPARE_LINES = 4
_SPECIAL = re.compile(r"[^ -~]|[\\{}]")


def escaped(text: str) -> str:
    """Text in which nothing is a control word."""
    return _SPECIAL.sub(_escape, text)


def _escape(found: re.Match[str]) -> str:
    letter = found[0]
    if letter in "\\{}":
        return f"\\{letter}"
    if letter < " ":
        return r"\line " if letter == "\n" else " "
    data = letter.encode("utf-16-be", "replace")
    return "".join(f"\\u{unit}\\'3f" for unit in struct.unpack(f">{len(data) // 2}h", data))


class RtfWriter:
    def __init__(self, page_header: PageHeader, paper: str) -> None:
        self.page_header = page_header
        self.paper = _PAPERS[paper]
        self.width = (self.paper[0] - 2 * _MARGIN) // _CHARACTER
        self.heading = wrapped(f"{page_header.study}: {page_header.title}", self.width - 20)
        self.marks = wrapped(" | ".join(page_header.marks), self.width) if page_header.marks else []
        self.facts = wrapped(" | ".join(page_header.facts), self.width) if page_header.facts else []
        self.top = _HEADER_TOP + _LINE * (len(self.heading) + len(self.facts) + len(self.marks) + 1)
        self.height = (self.paper[1] - self.top - _MARGIN) // _LINE

    def document(self, pages: Iterable[str]) -> bytes:
        width, height = self.paper
        number = r"Page {\field{\*\fldinst PAGE}{\fldrslt 1}} of {\field{\*\fldinst NUMPAGES}{\fldrslt 1}}"
        first, *rest = map(escaped, self.heading)
        header = rf"{_PLAIN}\tqr\tx{self.width * _CHARACTER} {first}\tab {number}\par"
        header += (
            "".join(rf"{_PLAIN} {line}\par" for line in rest)
            + _paragraph(self.facts)
            + _paragraph(self.marks, r"\b")
        )
        body = "".join(
            page.replace(_PLAIN, rf"{_PLAIN}\pagebb", bool(turn)) for turn, page in enumerate(pages)
        )
        return (
            r"{\rtf1\ansi\ansicpg1252\uc1\deff0{\fonttbl{\f0\fmodern\fcharset0 Courier New;}}"
            rf"\paperw{width}\paperh{height}\landscape\margl{_MARGIN}\margr{_MARGIN}\margt{self.top}\margb{_MARGIN}"
            rf"\sectd\lndscpsxn\pgwsxn{width}\pghsxn{height}\headery{_HEADER_TOP}{{\header{header}}}"
            f"\n{body}{_END}"
        ).encode("ascii")

    def joined(self, documents: Iterable[bytes]) -> bytes:
        """One document of those that this writer made."""
        start = len(self.document([])) - len(_END)
        return self.document(one[start : -len(_END)].decode("ascii") for one in documents)

    def pages(self, sheet: PrintedOutput) -> list[str]:
        """Each has the titles, the column headings and the footnotes."""
        title = self._lines([f"{sheet.number}  {sheet.title}"])
        scope = self._lines(["; ".join(sheet.scope)] if sheet.scope else [])
        notes = self._lines(f"Note: {note}" for note in sheet.notes)
        footnotes = self._lines([*sheet.footnotes, sheet.source])
        overflow = []
        if len(notes) + len(footnotes) > self.height // 2:
            overflow = [*notes, *footnotes]
            notes, footnotes = ["Note: read the notes that follow this output."], self._lines([sheet.source])
        room = self.height - len(title) - len(scope) - len(notes) - len(footnotes) - _SPARE_LINES
        above = (
            _paragraph(title, r"\qc\b")
            + _paragraph(scope, r"\qc")
            + _paragraph(notes, r"\b")
            + _paragraph([""])
        )
        if sheet.table is None:
            bodies = [self._picture(sheet.png or b"", room)]
        else:
            bodies = list(self._table_pages(sheet.table, room))
        pages = [above + body + _paragraph(["", *footnotes]) for body in bodies]
        for start in range(0, len(overflow), room):
            pages.append(_paragraph(title, r"\qc\b") + _paragraph(["", *overflow[start : start + room]]))
        return pages

    def _lines(self, texts: Iterable[str]) -> list[str]:
        return [line for text in texts for line in wrapped(text, self.width)]

    def _picture(self, png: bytes, room: int) -> str:
        width, height = struct.unpack(">II", png[16:24])
        scale = min(self.width * _CHARACTER / width, room * _LINE / height)
        size = rf"\picw{width}\pich{height}\picwgoal{int(width * scale)}\pichgoal{int(height * scale)}"
        digits = png.hex("\n", -60)
        return rf"\pard\plain\fs16\qc{{\pict\pngblip{size}" + f"\n{digits}}}\\par\n"

    def _table_pages(self, whole: PrintedTable, room: int) -> Iterator[str]:
        for table, widths in parts_across(whole, self.width):
            head, head_height = _head(table, widths)
            lines = table.lines or [Line("No data to report")]
            for page in pages_down(lines, widths, room - head_height):
                yield head + "".join(_body_row(table, line, widths, line is page[-1]) for line in page)


def _paragraph(lines: list[str], style: str = "") -> str:
    return f"{_PLAIN}{style} {_joined(lines)}\\par\n" if lines else ""


def _joined(lines: list[str]) -> str:
    return escaped("\n".join(lines))


def _row(cells: list[tuple[str, list[str]]], widths: list[int], borders: list[str], options: str = "") -> str:
    """`cells` holds the style and the lines of each."""
    edges = "".join(
        rf"{border}\cellx{edge * _CHARACTER}"
        for border, edge in zip(borders, accumulate(widths), strict=True)
    )
    content = "".join(rf"{_PLAIN}\intbl{style} {_joined(lines)}\cell" for style, lines in cells)
    return f"\\trowd\\trgaph40\\trleft0{options}{edges}\n{content}\\row\n"


def _head(table: PrintedTable, widths: list[int]) -> tuple[str, int]:
    rows, height, top = "", 0, rf"\clbrdrt{_RULE}"
    if spanners := table.spanners():
        ends = list(accumulate(span for _, span in spanners))
        spans = [sum(widths[end - span : end]) for (_, span), end in zip(spanners, ends, strict=True)]
        cells = [
            (r"\qc\b", wrapped(label, width - GUTTER))
            for (label, _), width in zip(spanners, spans, strict=True)
        ]
        borders = [rf"\clvertalb{top}" + (rf"\clbrdrb{_RULE}" if label else "") for label, _ in spanners]
        rows, height, top = _row(cells, spans, borders, r"\trhdr"), max(len(lines) for _, lines in cells), ""
    cells = [
        (r"\ql\b" if column.is_text else r"\qc\b", wrapped(column.label, width - GUTTER))
        for column, width in zip(table.columns, widths, strict=True)
    ]
    rows += _row(cells, widths, [rf"\clvertalb{top}\clbrdrb{_RULE}"] * len(cells), r"\trhdr")
    return rows, height + max(len(lines) for _, lines in cells)


def _body_row(table: PrintedTable, line: Line[str], widths: list[int], is_last: bool) -> str:
    face = (r"\b" if line.strong else "") + (r"\i" if line.italic else "")
    aligned = [r"\ql" if column.is_text or not line.cells else r"\qc" for column in table.columns]
    cells = [(rf"{aligned[0]}\li{line.indent * INDENT * _CHARACTER}{face}", label_lines(line, widths))]
    cells += [
        (align + face, wrapped(cell, width - GUTTER))
        for cell, align, width in zip(line.cells, aligned[1:], widths[1:], strict=False)
    ]
    return _row(
        cells, widths if line.cells else [sum(widths)], [rf"\clbrdrb{_RULE}" if is_last else ""] * len(cells)
    )

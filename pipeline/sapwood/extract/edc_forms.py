"""What the EDC systems have in common: forms never opened, and records that were archived."""

from collections.abc import Collection, Sequence

from sapwood.errors import count
from sapwood.extract.table import TextTable
from sapwood.spec.source import Source

# What a checkbox or a form's status holds until someone fills it, as a code or as a label.
UNTOUCHED = (None, "0", "Unchecked", "Incomplete")


def without_unopened_boxes(
    table: TextTable, forms: Sequence[Sequence[str]], boxes: Collection[str], statuses: Collection[str] = ()
) -> TextTable:
    """A checkbox is exported as 0 on a form that nobody opened. That is missing, not "no".

    Each form is listed by the columns that a person fills. `statuses` have a value on an untouched form too.
    """
    blanked, columns, boxes = {}, set(table.rows.column_names), set(boxes)
    for form in forms:
        present = [name for name in form if name in columns]
        if not any(name in boxes for name in present):
            continue
        cells = {name: table.values(name) for name in present}
        untouched = [UNTOUCHED if name in boxes or name in statuses else (None,) for name in present]
        opened = [
            any(value not in blank for value, blank in zip(row, untouched, strict=True))
            for row in zip(*cells.values(), strict=True)
        ]
        for name in present:
            if name in boxes:
                blanked[name] = [
                    value if used else None for value, used in zip(cells[name], opened, strict=True)
                ]
    return table.with_columns(blanked)


def with_archived_settled(table: TextTable, archived: list[bool], source: Source) -> TextTable:
    """Archived rows stay, with a notice, until the source says what to do with them."""
    if source.archived == "exclude":
        return table.without(archived, "archived")
    if source.archived == "keep" or not any(archived):
        return table
    message = (
        f"This record is archived or inactive ({count(sum(archived), 'row')} in all). "
        "Set `archived: exclude` or `archived: keep`."
    )
    return table.noting([table.notice_at(archived.index(True), "archived", message)])

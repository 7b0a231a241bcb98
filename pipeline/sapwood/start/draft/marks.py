"""The comments that mark what a person must settle."""

from collections.abc import Iterator, Mapping

from sapwood.start.yaml_text import comment

_MARK = "# TODO "


def guess(text: str) -> str:
    return comment(f"TODO guess: {text}")


def open_choice(text: str) -> str:
    return comment(f"TODO open: {text}")


def listed_choices(files: Mapping[str, list[str]]) -> Iterator[str]:
    """Each mark, as `file:line: text`."""
    for name, lines in files.items():
        for number, line in enumerate(lines, start=1):
            if line.lstrip().startswith(_MARK):
                yield f"{name}:{number}: {line.lstrip().removeprefix(_MARK)}"

"""A variable's chain back to the raw columns, as a tree of text."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from sapwood.dictionary import Dictionary, Entry, Link, grouped
from sapwood.errors import UsageError, suggestion


@dataclass
class Node:
    text: str
    details: list[str] = field(default_factory=list)
    children: list["Node"] = field(default_factory=list)

    def lines(self, first: str = "", rest: str = "") -> Iterator[str]:
        yield first + self.text
        for detail in self.details:
            yield f"{rest}{'│' if self.children else ' '}   {detail}"
        for child in self.children:
            is_last = child is self.children[-1]
            yield from child.lines(rest + ("└─ " if is_last else "├─ "), rest + ("   " if is_last else "│  "))


def find_entry(dictionary: Dictionary, written: str) -> Entry:
    """The entry for `ADAE.ASTDT`, in any letter case and with or without its stage."""
    dataset, _, variable = written.rpartition(".")
    if not dataset:
        raise UsageError(f"write the variable with its dataset, as in ADAE.{written.upper()}.")
    names = {short_name(name): name for name in dictionary}
    if (name := dataset.lower() if dataset.lower() in dictionary else names.get(dataset.upper())) is None:
        raise UsageError(f"unknown dataset {dataset}. {suggestion(dataset, names)}")
    if variable.upper() not in dictionary[name]:
        raise UsageError(
            f"{short_name(name)} has no variable {variable}. {suggestion(variable, dictionary[name])}"
        )
    return dictionary[name][variable.upper()]


def short_name(dataset: str) -> str:
    """`ADAE`; a source or table keeps its prefix."""
    layer, _, name = dataset.partition(".")
    return name.upper() if layer in ("sdtm", "adam") else dataset


def heading(link: Link) -> str:
    return f"{short_name(link.dataset)}.{link.column}"


def method_line(entry: Entry, method: str | None = None) -> list[str]:
    """The derivation with its section and line. A plain copy needs none: the tree shows it."""
    where = "; ".join(filter(None, [entry.sap and f"SAP {entry.sap}", entry.place]))
    if method is None and entry.method in ("copied", entry.name) and not entry.sap:
        return []
    return [f"= {method or entry.method}" + (f"   [{where}]" if where else "")]


def only_passes_on(entry: Entry) -> bool:
    """Whether it is another dataset's variable under the same name, which a chain can skip."""
    return entry.predecessor is not None and entry.predecessor.column == entry.name and len(entry.reads) == 1


def chain(dictionary: Dictionary, link: Link, files: dict[str, str], seen: set[str] | None = None) -> Node:
    """`files` gives the file pattern of each raw source. A variable is spelled out the first time it appears."""
    seen = set() if seen is None else seen
    if (entry := dictionary.get(link.dataset, {}).get(link.column)) is None:
        return Node(heading(link) + (f"   in {files[link.dataset]}" if link.dataset in files else ""))
    if seen and only_passes_on(entry):
        return chain(dictionary, entry.reads[0], files, seen)
    if str(link) in seen:
        return Node(f"{heading(link)}   (see above)")
    seen.add(str(link))
    node = Node(f"{heading(link)}   {entry.label}".rstrip(), method_line(entry))
    node.details += [f"on the {name} records: {method}" for name, method in entry.added.items()]
    for through, links in grouped(entry.reads).items():
        children = [chain(dictionary, one, files, seen) for one in links]
        node.children += [Node(through, children=children)] if through else children
    return node


def columns_behind(dictionary: Dictionary, start: Link) -> dict[str, set[str]]:
    """Every column on the chain, by dataset."""
    found: dict[str, set[str]] = {}
    waiting = [start]
    while waiting:
        link = waiting.pop()
        if link.column not in found.setdefault(link.dataset, set()):
            found[link.dataset].add(link.column)
            entry = dictionary.get(link.dataset, {}).get(link.column)
            waiting += entry.reads if entry else []
    return found

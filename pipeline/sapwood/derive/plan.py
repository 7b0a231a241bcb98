"""What each part of a mapping reads, how far it looks, and the order that follows."""

import re
from collections.abc import Iterable, Iterator

from sapwood.derive.names import SUBJECT_KEYS, Names
from sapwood.errors import MappingError
from sapwood.spec.dataset_parts import Join, Records
from sapwood.spec.document import Text
from sapwood.spec.expression import Ordering, Sql
from sapwood.spec.graph import in_order, with_ancestors
from sapwood.spec.variable import Variable
from sapwood.spec.windows import JOIN_NAME
from sapwood.sqltree.references import Path
from sapwood.sqltree.sql_analysis import Reach, SqlAnalysis, is_subject
from sapwood.sqltree.syntax import parse_expression

EXCLUDE = "the exclusions"
VISIT = ("AVISIT", "AVISITN")
BASELINE_FLAG = Text("ABLFL")
_IMPLIED = {
    "computed": ["PARAMCD", "AVAL"],
    "locf": [*VISIT, "AVAL"],
    **{kind: ["AVAL"] for kind in ("average", "minimum", "maximum")},
}

Piece = Sql | Ordering


def records_node(name: str) -> str:
    return f"the {name} records"


def grouping_of(variable: Variable) -> list[Sql] | None:
    """The `by` of a flag, sequence or baseline."""
    rule = variable.flag or variable.sequence or variable.baseline
    return rule.by if rule else None


def pieces_of(variable: Variable) -> list[Piece]:
    ordered = variable.flag or variable.sequence
    pieces: list[Piece | None] = [
        variable.sql,
        variable.where,
        variable.baseline.of if variable.baseline else None,
    ]
    return [*filter(None, pieces), *(grouping_of(variable) or []), *(ordered.order if ordered else [])]


def their_pieces(join: Join) -> list[Sql]:
    """The SQL of a join that reads the joined rows alone."""
    pieces = [join.where, *join.summarise.values(), *(term.parts()[0] for term in join.order)]
    return list(filter(None, pieces))


def _pieces_of_records(records: Records) -> list[Piece]:
    """All but the formula, whose names are parameters."""
    assigned = [assignment.sql for assignment in records.assignments.values()]
    return list(filter(None, [records.where, *records.order, *records.values.values(), *assigned]))


class Plan:
    """A node is a variable, a join, the exclusions or a `records` entry, known by its name."""

    def __init__(self, names: Names) -> None:
        self.names, self.mapping, self.variables = names, names.mapping, names.variables
        # Node to the columns of the working table that it reads.
        self.reads: dict[str, set[str]] = {}
        self._gather_reads()
        nodes = {*self.variables, *self.mapping.joins}
        # A variable that names itself reads the source column that it replaces.
        self.needs = {
            node: {name for name in read & nodes if name != node or not names.source_column(name)}
            for node, read in self.reads.items()
        }
        places = {str(name): name.place for name in [*self.variables, *self.mapping.joins]}
        ordered = in_order({node: sorted(needs) for node, needs in self.needs.items()}, places)
        # The variables and joins, each after those that it reads.
        self.order = [node for node in ordered if node in nodes]

    def before(self, node: str) -> set[str]:
        return with_ancestors(self.needs[node], self.needs)

    def analysis(self, piece: Piece, stored_order: str | None = None) -> SqlAnalysis:
        sql = self.names.sql(piece)
        sql.references()
        return self.names.catalog.analyser.expression(sql.enclosed, self.names.this, stored_order)

    def _gather_reads(self) -> None:
        names, mapping = self.names, self.mapping
        self._read_variables()
        for name, join in mapping.joins.items():
            reader = f"the join {name}"
            self.reads[name] = names.read_by(reader, *join.by.values())
            self.reads[name] |= names.read_by(reader, join.on, ignoring=[name.upper()])
        if mapping.exclude:
            self.reads[EXCLUDE] = names.read_by(EXCLUDE, *mapping.exclude.values())
        for name, records in mapping.records.items():
            self.reads[records_node(name)] = self._read_by_records(name, records)
        self.checked = {names.column(key) for key in mapping.keys}
        for name, check in mapping.checks.items():
            self.checked |= names.read_by(f"the check {name}", check.when)
            self.checked |= {names.column(check.show)} if check.show else set()
        for key in mapping.keys:
            if key not in names.outputs:
                raise MappingError(key.place, f"the key {key} is not in the output. Copy or derive it.")
        self._read_variables()

    def _read_variables(self) -> None:
        """Naming a join's copied column makes it a variable, so the list can grow."""
        while unread := [name for name in self.variables if name not in self.reads]:
            for name in unread:
                variable = self.variables[name]
                if variable.sql and variable.sql not in self.names.source_types:
                    self._refuse_constant(variable.sql)
                named = list(variable.python.inputs) if variable.python else []
                if variable.baseline:
                    named.append(Text(variable.baseline.flag, name.place))
                self.reads[name] = self.names.read_by(name, *pieces_of(variable))
                self.reads[name] |= {self.names.column(column, name) for column in named}

    def _refuse_constant(self, sql: Sql) -> None:
        """As SQL, 01 would be 1 and 2021-03-01 would be 2017."""
        remedy = f"For a constant, write {{value: {sql}}}."
        if re.fullmatch(r"0\d[\d.-]*|\d+(-\d+)+", sql):
            raise MappingError(sql.place, f"{sql} would be read as arithmetic. {remedy}")
        if re.fullmatch(r"[A-Za-z]+", sql) and sql.references().columns:
            try:
                self.names.read_by("", sql)
            except MappingError as error:
                raise MappingError(None, f"{error} {remedy}") from None

    def _read_by_records(self, name: Text, records: Records) -> set[str]:
        reader = records_node(name)
        named = [
            *(Text(column, name.place) for column in _IMPLIED.get(records.add, [])),
            *records.assignments,
            *records.values,
            *records.by,
            *(column for columns in records.constant.values() for column in columns),
        ]
        read = {self.names.column(column, reader) for column in named} | set(self.groups_of(records))
        read |= self.names.read_by(reader, *_pieces_of_records(records))
        if records.formula:
            read |= {self.names.resolve(path, records.formula) for path in self.formula_variables(records)}
        if records.add == "locf":
            self._doubt_visits(name, records)
            consulted = (self.analysis_flag, BASELINE_FLAG, Text("ADY"), Text("TRTSDT"))
            read |= {self.names.column(one) for one in consulted if self.names.has(one)}
        return read

    def _doubt_visits(self, entry: Text, records: Records) -> None:
        if (windows := self.mapping.visit_windows) is None:
            return
        table = self.names.catalog.study.tables[windows.table.lower().removeprefix("tables.")]
        known = {(float(row["AVISITN"] or 0), row["AVISIT"]) for row in table.rows}
        for number, visit in records.visits.items():
            if (number, visit) not in known:
                message = (
                    f"{entry} ({visit.place}) carries records to {number:g}: {visit}, which is no window of "
                    f"{windows.table}. Give the visit its window's number and name"
                )
                self.names.doubts[message] = "visit_without_window"

    def groups_of(self, records: Records) -> list[str]:
        """Added records never mix subjects."""
        subject = [Text(name) for name in SUBJECT_KEYS if self.names.has(name)]
        return list(dict.fromkeys(map(self.names.column, [*subject, *records.by])))

    def formula_names(self, records: Records) -> list[str]:
        """The bare names of a formula, other than its groups. Each may be a parameter."""
        named = records.formula.references().columns if records.formula else []
        groups = [name.upper() for name in self.groups_of(records)]
        bare = [path[0].upper() for path in named if len(path) == 1]
        return list(dict.fromkeys(name for name in bare if name not in groups))

    def formula_variables(self, records: Records) -> list[Path]:
        """The names of a formula that the records could give it."""
        paths = self.names.paths(records.formula, records_node("computed")) if records.formula else []
        parameters = [name for name in self.formula_names(records) if not self.names.has(name)]
        return [path for path in dict.fromkeys(paths) if path[1:] or path[0].upper() not in parameters]

    @property
    def analysis_flag(self) -> Text:
        """The variable that marks the analysed record of each visit."""
        return self.mapping.visit_windows.flag if self.mapping.visit_windows else Text("ANL01FL")

    def reads_any(self, columns: Iterable[str], wanted: Iterable[str], stop_at: Iterable[str] = ()) -> bool:
        """Whether these columns are, or are derived from, any of `wanted`, other than through `stop_at`."""
        stops = set(stop_at)
        reads = {node: read - stops for node, read in self.reads.items()} if stops else self.reads
        return not with_ancestors(set(columns) - stops, reads).isdisjoint(wanted)

    def is_flag_by_visit(self, name: str) -> bool:
        variable = self.variables.get(Text(name))
        if variable is None or variable.flag is None or name == BASELINE_FLAG:
            return False
        return self.reads_any(self.names.read_by("", *variable.flag.by), [*VISIT, JOIN_NAME])

    def reach_of(self, node: str) -> Reach:
        """The rows of this dataset that a variable or a join reads."""
        if (join := self.mapping.joins.get(Text(node))) is not None:
            ours = self._widest([*join.by.values(), *([join.on] if join.on else [])])
            # With `on`, a window in their SQL would see the pairs, and so the other rows.
            return Reach.TABLE if join.on and self.their_reach(node) > Reach.ROW else ours
        variable = self.variables[Text(node)]
        reach = self._widest(pieces_of(variable))
        if (groups := grouping_of(variable)) is not None:
            terms = [parse_expression(self.names.sql(term).enclosed) for term in groups]
            by_subject = any(is_subject(term, self.names.this) for term in terms)
            return max(reach, Reach.SUBJECT if by_subject else Reach.TABLE)
        return Reach.TABLE if variable.python else reach

    def their_reach(self, join: str) -> Reach:
        """The joined rows that a join's own SQL reads."""
        return max((analysis.reach for analysis in self._their_analyses(join)), default=Reach.ROW)

    def _their_analyses(self, join: str) -> list[SqlAnalysis]:
        pieces = their_pieces(self.mapping.joins[Text(join)])
        return [self.names.catalog.analyser.expression(sql.enclosed, join) for sql in pieces]

    def _widest(self, pieces: Iterable[Piece]) -> Reach:
        return max((self.analysis(piece).reach for piece in pieces), default=Reach.ROW)

    def _other_pieces(self) -> Iterator[Piece]:
        yield from self.mapping.exclude.values()
        yield from (check.when for check in self.mapping.checks.values())
        for records in self.mapping.records.values():
            yield from _pieces_of_records(records)
            yield from [records.formula] if records.formula else []

    @property
    def is_recognised(self) -> bool:
        """Whether the analysis knows what every piece of SQL does."""
        pieces = [
            *self._other_pieces(),
            *(one for each in self.variables.values() for one in pieces_of(each)),
        ]
        analyses = []
        for name, join in self.mapping.joins.items():
            pieces += [*join.by.values(), *([join.on] if join.on else [])]
            analyses += self._their_analyses(name)
        return all(analysis.recognised for analysis in [*analyses, *map(self.analysis, pieces)])

    @property
    def stays_within_subjects(self) -> bool:
        """Whether one subject's rows can be derived and checked without the rows of the others."""
        entries = self.mapping.records.values()
        reaches = [*map(self.reach_of, self.order), self._widest(self._other_pieces())]
        return (
            self.mapping.keys[0] == "USUBJID"
            and self.is_recognised
            and max(reaches) <= Reach.SUBJECT
            and not any("USUBJID" in {*records.assignments, *records.values} for records in entries)
            # Whether such a name is a parameter depends on every subject's records.
            and not any(self.names.has(name) for records in entries for name in self.formula_names(records))
        )

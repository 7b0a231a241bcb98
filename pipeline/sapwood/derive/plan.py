"""What each part of a mapping reads, with every name checked, and the order that follows."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from sapwood.errors import MappingError
from sapwood.spec.codelist import Codelist
from sapwood.spec.dataset import Dataset
from sapwood.spec.document import Text
from sapwood.spec.expression import Ordering, Sql
from sapwood.spec.graph import in_order, with_ancestors
from sapwood.spec.model import unknown
from sapwood.spec.parts import Copies, Records
from sapwood.spec.variable import Variable
from sapwood.sql import quote, type_of
from sapwood.standards import standard_variable

EXCLUDE = "the exclusions"
SOURCE = "the source"
SUBJECT_KEYS = ("STUDYID", "USUBJID")


def records_node(name: str) -> str:
    return f"the {name} records"


@dataclass
class Plan:
    """A node is a variable, a join, the exclusions or a `records` entry, known by its name."""

    dataset: Dataset
    source_types: Mapping[str, str]
    join_columns: Mapping[str, Iterable[str]]
    codelists: Mapping[str, Codelist]

    variables: dict[Text, Variable] = field(default_factory=dict)
    # Output columns that are copied, each with the source or join that has it.
    copied: dict[str, str] = field(default_factory=dict)
    # Node to the columns of the working table that it reads.
    reads: dict[str, set[str]] = field(default_factory=dict)
    # Join to those of its columns that SQL refers to.
    join_fields: dict[str, set[str]] = field(default_factory=dict)
    # The same, for each variable.
    fields_read: dict[str, dict[str, set[str]]] = field(default_factory=dict)
    needs: dict[str, set[str]] = field(default_factory=dict)
    order: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.mapping = self.dataset.mapping
        self.join_fields = {name: set() for name in self.mapping.joins}
        self._gather_copies()
        self._gather_variables()
        self._names = {name.lower(): name for name in [*self.source_types, *self.copied, *self.variables]}
        for name in self.mapping.joins:
            if name.lower() in self._names:
                raise MappingError(name.place, f"a variable is named {name.upper()} too. Rename the join.")
            self._names[name.lower()] = name
        self._gather_reads()
        self._put_in_order()

    @property
    def outputs(self) -> list[str]:
        """The source's columns, then the derived ones, then the joins', with the identifiers first."""
        own = [name for name, origin in self.copied.items() if origin == SOURCE]
        derived = [name for name in self.variables if not name.startswith("_") and name not in self.copied]
        names = [*own, *derived, *(name for name in self.copied if name not in own)]
        leading = ["STUDYID", "DOMAIN", "USUBJID", f"{self.dataset.name.upper()}SEQ"]
        return [
            *(name for name in leading if name in names),
            *(name for name in names if name not in leading),
        ]

    def declared_type(self, name: str) -> str | None:
        variable = self.variables.get(Text(name))
        standard = standard_variable(name, self.dataset.name)
        return (variable.type if variable else None) or (standard.type if standard else None)

    def column(self, written: Text) -> str:
        """The working table's column of this name. A copied column is brought in when first named."""
        if (name := self._names.get(written.lower())) is None:
            qualified = [
                f"{join}.{column}" for join, columns in self.join_columns.items() for column in columns
            ]
            in_joins = [name for name in qualified if name.lower().endswith(f".{written.lower()}")]
            raise unknown("variable", written, in_joins[:1] or self._names.values())
        if self.copied.get(name, SOURCE) != SOURCE and name not in self.variables:
            self._add_variable(
                Text(name, written.place), self._copy_of(Text(name, written.place), Variable())
            )
        return name

    def sql(self, written: Sql) -> Sql:
        """A source column's exact name stands for that column, whatever characters it holds."""
        return Sql(quote(written), written.place) if written in self.source_types else written

    def names_in(self, *parts: Sql | Ordering | None, ignoring: Iterable[str] = ()) -> set[str]:
        """The working table's columns that the SQL reads."""
        return {
            self._resolve(path, part)
            for part in filter(None, parts)
            for path in self._paths(part)
            if path[0].upper() not in ignoring
        }

    def _paths(self, part: Sql | Ordering) -> list[tuple[str, ...]]:
        found = self.sql(part.parts()[0] if isinstance(part, Ordering) else part).references()
        return [*found.columns, *filter(self._is_ours, found.subquery_columns)]

    def _is_ours(self, path: tuple[str, ...]) -> bool:
        name = self._names.get(path[0].lower())
        return name is not None and (len(path) == 1 or name in self.join_fields)

    def _resolve(self, path: tuple[str, ...], sql: Text) -> str:
        if len(path) > 1 and path[0].lower() not in self._names:
            if ".".join(path) in self.source_types:
                raise MappingError(
                    sql.place, f'inside SQL, write the column {".".join(path)} in "double quotes".'
                )
            raise unknown("join", path[0], self.join_fields, sql.place)
        name = self.column(Text(path[0], sql.place))
        if name in self.join_fields and len(path) > 1:
            columns = {column.lower(): column for column in self.join_columns[name]}
            if path[1].lower() not in columns:
                valid = [f"{name}.{column}" for column in columns.values()]
                raise unknown("variable", f"{name}.{path[1]}", valid, sql.place)
            self.join_fields[name].add(columns[path[1].lower()])
        return name

    def _gather_copies(self) -> None:
        self.copied = dict.fromkeys(_chosen(self.mapping, self.source_types), SOURCE)
        for join_name, join in self.mapping.joins.items():
            for name in _chosen(join, self.join_columns[join_name]):
                own = self.mapping.variables.get(Text(name))
                if name not in self.copied and not (own and own.is_derived):
                    self.copied[name] = join_name
                elif name not in (*join.by, *SUBJECT_KEYS):
                    raise MappingError(
                        join_name.place,
                        f"{name} is here already, so {join_name} cannot copy it. List it under `omit`.",
                    )

    def _gather_variables(self) -> None:
        assigned = [
            name
            for records in self.mapping.records.values()
            for name in [*records.assignments, *records.values]
        ]
        for name, variable in self.mapping.variables.items():
            self._check_name(name, variable)
            self.variables[name] = (
                variable if variable.is_derived else self._copy_of(name, variable, assigned)
            )
        for name in assigned:
            if name not in (*self.variables, *self.source_types, *self.copied):
                if not standard_variable(name):
                    raise unknown("variable", name, [*self.variables, *self.source_types])
                self.variables[name] = Variable(sql=Sql("NULL"))
        for copied, origin in self.copied.items():
            name = Text(copied, self.mapping.copied[0].place if self.mapping.copied else None)
            if origin == SOURCE and name not in self.variables and self._needs_converting(name):
                self.variables[name] = self._copy_of(name, Variable())
        if (
            self.dataset.layer == "sdtm"
            and self.mapping.publish
            and "DOMAIN" not in (*self.variables, *self.copied)
        ):
            self.variables[Text("DOMAIN")] = Variable(sql=Sql(f"'{self.dataset.name[:2].upper()}'"))

    def _needs_converting(self, name: Text) -> bool:
        if not re.fullmatch(r"[A-Z][A-Z0-9_]*", name):
            raise MappingError(
                name.place,
                f"{name} cannot be copied: output names are upper case. Omit it, and derive a variable.",
            )
        given = type_of(self.source_types[name])
        stored = len(self.mapping.sources) == 1 and not self.mapping.sources[0].is_query
        if stored and not self.mapping.sources[0].lower().startswith("raw."):
            return False
        return not stored or self.declared_type(name) not in (None, given)

    def _check_name(self, name: Text, variable: Variable) -> None:
        if not re.fullmatch(r"[A-Z_][A-Z0-9_]*", name):
            raise MappingError(
                name.place, f"variable names are upper-case letters, digits and _, unlike {name}."
            )
        from_sdtm = any(source.lower().startswith("sdtm.") for source in self.mapping.sources)
        if (
            self.dataset.layer == "adam"
            and from_sdtm
            and variable.is_derived
            and self.copied.get(name) == SOURCE
        ):
            raise MappingError(
                name.place,
                f"{name} is copied from SDTM, and ADaM keeps such values unchanged. Use another name.",
            )

    def _copy_of(self, name: Text, variable: Variable, assigned: Iterable[str] = ()) -> Variable:
        """A variable with no derivation is the column of the same name."""
        origin = self.copied.get(name, SOURCE)
        if origin != SOURCE:
            sql = f"{quote(origin)}.{quote(name)}"
        elif name.lower() in map(str.lower, self.source_types):
            sql = quote(name)
        elif variable.needs:
            raise MappingError(
                self.dataset.place, f"{name.place} needs {name}: {variable.needs} Add it to `variables`."
            )
        elif name in assigned:
            sql = "NULL"
        elif self.dataset.layer == "sdtm" and name.endswith("DY") and "dm" in self.mapping.joins:
            sql = f"sdtm_day({name.removesuffix('DY')}DTC, dm.RFSTDTC)"
        else:
            error = unknown("variable", name, [*self.source_types, *self.copied])
            raise MappingError(None, f"{error} If it is new, say how it is derived.")
        return variable.model_copy(update={"sql": Sql(sql, name.place)})

    def _refuse_constant(self, sql: Sql) -> None:
        """As SQL, 01 would be 1 and 2021-03-01 would be 2017."""
        remedy = f"For a constant, write {{value: {sql}}}."
        if re.fullmatch(r"0\d[\d.-]*|\d+(-\d+)+", sql):
            raise MappingError(sql.place, f"{sql} would be read as arithmetic. {remedy}")
        if re.fullmatch(r"[A-Za-z]+", sql) and sql.references().columns:
            try:
                self.names_in(sql)
            except MappingError as error:
                raise MappingError(None, f"{error} {remedy}") from None

    def _add_variable(self, name: Text, variable: Variable) -> None:
        self.variables[name] = variable
        if variable.sql and variable.sql not in self.source_types:
            self._refuse_constant(variable.sql)
        parts: list[Sql | Ordering | None] = [variable.sql, variable.where]
        named: list[Text] = []
        if variable.flag:
            parts += [*variable.flag.by, *variable.flag.order]
        if variable.sequence:
            parts += [*variable.sequence.by, *variable.sequence.order]
        if variable.baseline:
            parts += [variable.baseline.of, *variable.baseline.by]
            named.append(Text(variable.baseline.flag, name.place))
        if variable.python:
            named += variable.python.inputs
        self.reads[name] = self.names_in(*parts) | set(map(self.column, named))
        paths = [path for part in filter(None, parts) for path in self._paths(part) if len(path) > 1]
        self.fields_read[name] = {
            join: {
                field
                for field in fields
                if (join.lower(), field.lower()) in {(a.lower(), b.lower()) for a, b, *_ in paths}
            }
            for join, fields in self.join_fields.items()
        }

    def _gather_reads(self) -> None:
        for name, variable in list(self.variables.items()):
            self._add_variable(name, variable)
        for name, join in self.mapping.joins.items():
            self.reads[name] = self.names_in(*join.by.values()) | self.names_in(
                join.on, ignoring=[name.upper()]
            )
        if self.mapping.exclude:
            self.reads[EXCLUDE] = self.names_in(*self.mapping.exclude.values())
        for name, records in self.mapping.records.items():
            self.reads[records_node(name)] = self._read_by_records(name, records)
        checks = self.mapping.checks.values()
        self.checked = self.names_in(*(check.when for check in checks))
        self.checked |= {
            self.column(name) for name in [*self.mapping.keys, *(c.show for c in checks if c.show)]
        }
        for key in self.mapping.keys:
            if key not in self.outputs:
                raise MappingError(key.place, f"the key {key} is not in the output. Copy or derive it.")

    def groups_of(self, records: Records) -> list[str]:
        """Added records never mix subjects."""
        subject = [Text(name) for name in SUBJECT_KEYS if name.lower() in self._names]
        return list(dict.fromkeys(map(self.column, [*subject, *records.by])))

    def parameters_of(self, records: Records) -> list[str]:
        """In a formula, a name that is not a grouping variable is a PARAMCD."""
        named = records.formula.references().columns if records.formula else []
        groups = [name.upper() for name in self.groups_of(records)]
        return list(dict.fromkeys(path[0].upper() for path in named if path[0].upper() not in groups))

    def _read_by_records(self, name: Text, records: Records) -> set[str]:
        implied = {"computed": ["PARAMCD", "AVAL"], "locf": ["AVISITN", "AVISIT", "AVAL"]}.get(
            records.add, ["AVAL"] if records.add in ("average", "minimum", "maximum") else []
        )
        constant = [column for columns in records.constant.values() for column in columns]
        named = [
            *(Text(column, name.place) for column in implied),
            *records.assignments,
            *records.values,
            *constant,
        ]
        assigned = [assignment.sql for assignment in records.assignments.values()]
        sql = self.names_in(records.where, *records.order, *records.values.values(), *assigned)
        return sql | set(map(self.column, named)) | set(self.groups_of(records))

    def _put_in_order(self) -> None:
        nodes = {*self.variables, *self.mapping.joins}
        for node, names in self.reads.items():
            # A variable that names itself reads the source column that it replaces.
            self.needs[node] = {name for name in names & nodes if name != node or not self._in_source(name)}
        earlier = [EXCLUDE] if self.mapping.exclude else []
        for name, records in self.mapping.records.items():
            self.needs[records_node(name)] |= set(earlier)
            earlier += [] if records.is_copy else [records_node(name)]
        for name, variable in self.variables.items():
            if variable.after or variable.sequence:
                self.needs[name] |= set(map(records_node, self.mapping.records))
        places = {str(name): name.place for name in [*self.variables, *self.mapping.joins]}
        places |= {records_node(name): name.place for name in self.mapping.records}
        self.order = in_order({node: sorted(needs) for node, needs in self.needs.items()}, places)

    def _in_source(self, name: str) -> bool:
        return name.lower() in map(str.lower, self.source_types)

    def source_columns(self) -> dict[str, str]:
        """The source's columns that the working table needs, by their names in it, with their types."""
        read = {name for names in [*self.reads.values(), self.checked] for name in names}
        hidden = {name for name in self.variables if name not in self.reads[name]}
        named = {self._names[name.lower()]: sql_type for name, sql_type in self.source_types.items()}
        return {name: sql_type for name, sql_type in named.items() if name in read - hidden}

    def before(self, node: str) -> set[str]:
        return with_ancestors(self.needs[node], self.needs)


def _chosen(copies: Copies, available: Iterable[str]) -> list[str]:
    names = list(available)
    everything = copies.copied == ["all"]
    for name in [*copies.omit, *([] if everything else copies.copied)]:
        if name not in names:
            raise unknown("variable", name, names)
    listed = [name for name in names if not name.startswith("_")] if everything else copies.copied
    return [str(name) for name in listed if name not in copies.omit]

"""Conversion to a variable's declared type. Nothing is rounded, cut or nulled on the way."""

from sapwood.errors import MappingError
from sapwood.spec.document import Text
from sapwood.sql import type_of

_NOT_A_FULL_DATE = "error('\"' || {0} || '\" is not a complete date. Impute it, or use complete_date()')"
_NOT_A_FULL_MOMENT = "error('\"' || {0} || '\" has no complete date and time. Use impute_datetime()')"
_CONVERSIONS = {
    ("text", "text"): "nullif({0}::VARCHAR, '')",
    ("text", "number"): "to_number({0})",
    ("text", "integer"): "_whole(to_number({0}))",
    ("text", "date"): f"CASE WHEN {{0}} <> '' THEN coalesce(complete_date({{0}}), {_NOT_A_FULL_DATE}) END",
    ("text", "datetime"): (
        f"CASE WHEN imputed_time_part({{0}}) IN ('H', 'M') AND {{0}} <> '' THEN {_NOT_A_FULL_MOMENT} "
        "ELSE impute_time({0}, 'first') END"
    ),
    ("text", "time"): "nullif({0}, '')::TIME",
    ("integer", "integer"): "{0}::BIGINT",
    ("integer", "number"): "{0}::DOUBLE",
    ("integer", "text"): "{0}::VARCHAR",
    ("number", "number"): "_finite({0}::DOUBLE)",
    ("number", "integer"): "_whole({0})",
    ("number", "text"): "number_text(_finite({0}::DOUBLE))",
    ("date", "date"): "{0}",
    ("date", "text"): "{0}::VARCHAR",
    ("datetime", "datetime"): "{0}::TIMESTAMP",
    ("datetime", "text"): "replace({0}::VARCHAR, ' ', 'T')",
    ("time", "time"): "{0}",
    ("time", "text"): "{0}::VARCHAR",
    ("boolean", "boolean"): "{0}",
}
_REMEDIES = {
    ("boolean", "text"): "Wrap it in flag() or yes_no().",
    ("datetime", "date"): "Add ::DATE.",
}


def conversion(name: Text, value: str, sql_type: str, wanted: str) -> str:
    """SQL that turns `value`, of a DuckDB type, into the type that the variable `name` must have."""
    given = type_of(sql_type) or sql_type
    if (given, wanted) not in _CONVERSIONS:
        remedy = _REMEDIES.get((given, wanted), "Change the derivation, or declare another `type`.")
        raise MappingError(
            name.place, f"{name} is of type {wanted}, but its derivation gives {given}. {remedy}"
        )
    return _CONVERSIONS[given, wanted].format(value)

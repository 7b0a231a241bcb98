"""What a validator asks about in a domain's records, and would be noise in every build: a form often lacks it."""

from collections.abc import Iterator, Mapping

from sapwood.catalog import Catalog
from sapwood.errors import count
from sapwood.export.contents import Contents
from sapwood.sql import scalar

# Each in words, with the condition that marks a record.
Faults = Iterator[tuple[str, str]]
_SERIOUS = ("AESCAN", "AESCONG", "AESDISAB", "AESDTH", "AESHOSP", "AESLIFE", "AESOD", "AESMIE")


def unexplained(catalog: Catalog, contents: Contents, datasets: Mapping[str, Contents]) -> Iterator[str]:
    faults = [*_of_results(contents), *_of_events(contents), *_of_timing(contents, datasets)]
    faults += _of_links(contents, datasets)
    faults += _of_subjects(contents, datasets) if contents.name == "DM" else []
    for fault, condition in faults:
        if number := scalar(
            catalog.connection, f"SELECT count(*) FROM {contents.rows} own WHERE {condition}"
        ):
            yield f"{fault} in {count(number, 'record')}. Complete the data, or explain it in the reviewer's guide"


def _has(contents: Contents | None, *names: str) -> bool:
    return contents is not None and all(map(contents.column, names))


def _is_missing(contents: Contents, name: str) -> str:
    return f"{name} IS NULL" if _has(contents, name) else "true"


def _of_results(contents: Contents) -> Faults:
    status, reason, text, number, unit, flag = (
        contents.name[:2] + part for part in ("STAT", "REASND", "STRESC", "STRESN", "STRESU", "BLFL")
    )
    if _has(contents, status):
        yield (
            f"{status} is NOT DONE with no {reason}",
            f"{status} = 'NOT DONE' AND {_is_missing(contents, reason)}",
        )
    if _has(contents, unit, text):
        yield f"{unit} has a unit with no result", f"{unit} IS NOT NULL AND {text} IS NULL"
    if _has(contents, collected := f"{contents.name[:2]}ORRES", text):
        yield f"{collected} has a result that {text} lacks", f"{collected} IS NOT NULL AND {text} IS NULL"
    if _has(contents, flag, text):
        yield f"{flag} is Y with no result", f"{flag} = 'Y' AND {text} IS NULL"
    if _has(contents, text, number):
        written, stored = (f"try_cast({name} AS DOUBLE)" for name in (text, number))
        is_same = f"abs({written} - {stored}) <= 1e-9 * abs({written})"
        yield f"{number} is not the number in {text}", f"isfinite({written}) AND ({is_same}) IS NOT TRUE"
        yield (
            f"{number} has a value for a {text} that is no number",
            f"{number} IS NOT NULL AND {written} IS NULL",
        )


def _of_events(contents: Contents) -> Faults:
    if _has(contents, "AESER"):
        criteria = ", ".join(["NULL", *filter(contents.column, _SERIOUS)])
        yield (
            "AESER is Y with no criterion, such as AESHOSP,",
            f"AESER = 'Y' AND list_contains([{criteria}], 'Y') IS NOT TRUE",
        )
    for term in (contents.name[:2] + part for part in ("TERM", "TRT")):
        if _has(contents, term):
            yield f"{term} is OTHER, and does not say what,", f"upper({term}::VARCHAR) = 'OTHER'"
    if _has(contents, "AEBODSYS", "AEBDSYCD"):
        yield "AEBODSYS has no code in AEBDSYCD", "AEBODSYS IS NOT NULL AND AEBDSYCD IS NULL"


def _of_links(contents: Contents, datasets: Mapping[str, Contents]) -> Faults:
    for ending in ("LNKID", "LNKGRP"):
        linked = [name for name, other in datasets.items() if _has(other, name[:2] + ending)]
        if linked == [contents.name]:
            link = contents.name[:2] + ending
            yield f"{link} has a link, and no other domain has a --{ending},", f"{link} IS NOT NULL"


def _of_timing(contents: Contents, datasets: Mapping[str, Contents]) -> Faults:
    if not _has(contents, "USUBJID"):
        return
    code = contents.name[:2]
    if ends := [name for part in ("ENDTC", "ENRF", "ENRTPT") if _has(contents, name := code + part)]:
        has_end = " OR ".join(f"{name} IS NOT NULL" for name in ends)
        no_start = " AND ".join(_is_missing(contents, code + part) for part in ("STDTC", "STRF", "STRTPT"))
        fault = f"{' or '.join(ends)} has a value, with no {code}STDTC, {code}STRF or {code}STRTPT,"
        yield fault, f"({has_end}) AND {no_start}"
    if _has(contents, "VISITNUM") and _has(datasets.get("SV"), "USUBJID", "VISITNUM"):
        visits = f"SELECT (USUBJID, VISITNUM::DOUBLE) FROM {datasets['SV'].rows}"
        yield (
            "the visit is not in SV",
            f"VISITNUM IS NOT NULL AND (USUBJID, VISITNUM::DOUBLE) NOT IN ({visits})",
        )
    if _has(contents, "VISITNUM", "SVPRESP") and _has(datasets.get("TV"), "VISITNUM"):
        planned = f"SELECT VISITNUM::DOUBLE FROM {datasets['TV'].rows}"
        yield "SVPRESP is missing for a visit of TV", f"SVPRESP IS NULL AND VISITNUM::DOUBLE IN ({planned})"
    if _has(contents, "VISITNUM", "VISIT"):
        several = f"SELECT VISITNUM FROM {contents.rows} GROUP BY 1 HAVING count(DISTINCT VISIT) > 1"
        yield "VISITNUM has several names in VISIT", f"VISITNUM IN ({several})"
    for part in ("", "ST", "EN") if _has(datasets.get("DM"), "USUBJID", "RFSTDTC") else ():
        date, day = (f"{contents.name[:2]}{part}{ending}" for ending in ("DTC", "DY"))
        if _has(contents, date, day):
            start = f"(SELECT min(dm.RFSTDTC) FROM {datasets['DM'].rows} dm WHERE dm.USUBJID = own.USUBJID)"
            yield (
                f"{day} is not the study day of {date}",
                f"try_cast({day} AS DOUBLE) <> sdtm_day({date}, {start})",
            )
    if _has(contents, "EPOCH"):
        yield "EPOCH is missing, as for a date outside the subject's elements,", "EPOCH IS NULL"


def _of_subjects(dm: Contents, datasets: Mapping[str, Contents]) -> Faults:
    if _has(dm, "RACE"):
        listed = "''"
        if _has(datasets.get("SUPPDM"), "USUBJID", "QNAM"):
            listed = f"SELECT USUBJID FROM {datasets['SUPPDM'].rows} WHERE QNAM LIKE 'RACE%'"
        yield "RACE is MULTIPLE with no RACE1 or RACE2", f"RACE = 'MULTIPLE' AND USUBJID NOT IN ({listed})"
    if _has(dm, "ARM", "RFENDTC"):
        yield "RFENDTC is missing for a subject in an arm", "ARM IS NOT NULL AND RFENDTC IS NULL"
    if _has(dm, "ARMNRS") and _has(datasets.get("EX"), "USUBJID"):
        dosed = f"SELECT USUBJID FROM {datasets['EX'].rows}"
        yield "ARMNRS does not say why the subject has no EX", f"ARMNRS IS NULL AND USUBJID NOT IN ({dosed})"

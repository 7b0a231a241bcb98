import json
import os
import zipfile

import pytest

from pull.stand_in import DATA, DOWNLOAD, EXPORT, LIST, QUEUE, TABLES, TOKEN, Reply, zipped
from sapwood.pull.failures import PullError

WHOLE = TABLES["data"]
BEFORE_LAST_ROW = WHOLE.index(b"S;110002")


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_the_batch_export_lands_as_delivered(castor, pull, raw):
    landed = pull()
    assert list(raw.iterdir()) == [landed] == [raw / "castor_csv_export_20240205120000.zip"]
    assert landed.read_bytes() == EXPORT
    assert [request.route for request in castor.requests] == [TOKEN, QUEUE, LIST, DOWNLOAD]
    assert json.loads(castor.calls(QUEUE)[0].body) == {"exports": {"participant_data": [{"format": "csv"}]}}


def test_a_real_export_s_files_arrive_unchanged(castor, pull, real_files):
    files = {path.name: path.read_bytes() for path in (real_files / "castor_web_csv_2024").iterdir()}
    castor.script(DOWNLOAD, Reply(zipped(files), framing="chunks"))
    assert members(pull()) == files


def test_a_job_is_awaited_while_absent_or_running_and_no_older_job_is_taken(castor, pull, time):
    castor.statuses, castor.older_jobs = [None, "queued", "processing", "ready"], 2
    assert pull(poll_seconds=7).read_bytes() == EXPORT
    assert time.waits == [7, 7, 7]


@pytest.mark.parametrize(
    "queued", [[{"id": "JOB-1"}], [{"export_id": "JOB-1"}], {"participant_data": ["JOB-1"]}]
)
def test_the_job_s_id_is_found_in_other_layouts(castor, pull, queued):
    castor.script(QUEUE, Reply({"queued_exports": queued}, 201))
    assert pull().read_bytes() == EXPORT


@pytest.mark.parametrize("queued", [None, [], ["JOB-1", "JOB-2"], ["../../other"]])
def test_no_job_is_guessed_at(castor, failure, queued):
    castor.script(QUEUE, Reply({"queued_exports": queued}, 201))
    assert "does not name one queued export" in str(failure())


def test_a_failed_job_gives_its_reason(castor, failure):
    job = {"id": "JOB-1", "status": "failed", "reason": "Too large"}
    castor.script(LIST, Reply({"_embedded": {"items": [job]}}))
    assert "could not make export JOB-1 (Too large)" in str(failure())


@pytest.mark.parametrize(("status", "shown"), [("processing", "processing"), (None, "not listed")])
def test_the_wait_for_a_job_ends(castor, failure, time, status, shown):
    castor.statuses = [status]
    message = str(failure(export_wait_seconds=25))
    assert f"still {shown} after 25 s. Pull again later, or raise castor.export_wait_seconds." in message
    assert time.waits == [10, 10, 5]


@pytest.mark.parametrize(
    ("broken", "cause"),
    [
        (Reply(EXPORT, cut_at=60), "cut off"),
        (Reply(EXPORT, framing="chunks", cut_at=60), "cut off"),
        (Reply(EXPORT, framing="none", cut_at=len(EXPORT) - 5), "not a whole, readable zip"),
        (Reply(EXPORT.replace(b"71.5", b"17.5")), "fails its checksum"),
        (Reply(b"<html>Down for maintenance</html>" * 50), "not a whole, readable zip"),
        (Reply(zipped({})), "holds no CSV"),
        (Reply(EXPORT, 206), "answered 206"),
    ],
)
def test_a_broken_zip_never_lands_and_is_fetched_afresh(castor, pull, failure, broken, cause):
    castor.script(DOWNLOAD, broken, broken, broken)
    assert cause in str(failure(retries=1))
    assert pull(retries=1).read_bytes() == EXPORT


def test_the_direct_exports_land_in_one_zip(castor, pull, raw):
    landed = pull(export="direct")
    assert list(raw.iterdir()) == [landed] == [raw / "castor_direct_export_20240205120000.zip"]
    assert members(landed) == {f"{name}.csv": data for name, data in TABLES.items()}
    with zipfile.ZipFile(landed) as archive:
        assert archive.comment == b"sapwood castor_direct_export format_version=1"
    assert [request.query for request in castor.calls(DATA)] == [{}]


def test_archived_participants_are_asked_for_by_a_setting(castor, pull):
    pull(export="direct", archived=True)
    assert castor.calls(DATA)[0].query == {"archived": "1"}


def test_two_good_tables_do_not_land_without_the_third(castor, failure):
    castor.script(DATA.replace("/data", "/optiongroups"), Reply(status=404))
    assert "export/optiongroups: Castor answered 404" in str(failure(export="direct"))


@pytest.mark.parametrize(
    ("broken", "cause"),
    [
        (Reply(WHOLE, cut_at=BEFORE_LAST_ROW), "cut off"),
        (Reply(WHOLE, framing="chunks", cut_at=BEFORE_LAST_ROW), "cut off"),
        (Reply(WHOLE[: WHOLE.index(b"55;")]), "cut off inside its last row"),
        (Reply(WHOLE[: WHOLE.index(b"more")]), "cut off inside its last row"),
        (Reply(WHOLE + b"Fatal error: out of memory\n"), "cut off inside its last row"),
        (Reply(b""), "header"),
        (Reply(b"<html><style>a;b;c;d;e;f;g</style></html>"), "header"),
    ],
)
def test_a_broken_table_never_lands_and_is_fetched_afresh(castor, pull, failure, broken, cause):
    castor.script(DATA, broken, broken, broken)
    assert cause in str(failure(export="direct", retries=1))
    assert members(pull(export="direct", retries=1))["data.csv"] == WHOLE


def test_a_cut_between_rows_is_caught_where_http_cannot_tell(castor, pull):
    cut, whole = Reply(WHOLE, framing="none", cut_at=BEFORE_LAST_ROW), Reply(WHOLE, framing="none")
    castor.script(DATA, cut, whole, whole)
    assert members(pull(export="direct"))["data.csv"] == WHOLE
    assert len(castor.calls(DATA)) == 3


def test_two_equal_copies_do_not_count_once_a_longer_one_was_seen(castor, failure):
    cut, whole = Reply(WHOLE, framing="none", cut_at=BEFORE_LAST_ROW), Reply(WHOLE, framing="none")
    castor.script(DATA, whole, cut, cut)
    assert "may be cut off" in str(failure(export="direct", retries=1))


def test_a_very_long_value_is_no_fault(castor, pull):
    table = WHOLE.replace(b"23.55", b"x" * 200_000)
    castor.script(DATA, Reply(table))
    assert members(pull(export="direct"))["data.csv"] == table


def test_no_delivery_is_overwritten_nor_a_name_that_another_pull_has_claimed(castor, pull, raw):
    first = pull()
    claimed = raw / ".castor_csv_export_20240205120001.part"
    claimed.write_bytes(b"PK")
    newer = zipped({"Demo_export_20240205.csv": "Participant Id\n110002\n"})
    castor.script(DOWNLOAD, Reply(newer))
    second = pull()
    assert second.name == "castor_csv_export_20240205120002.zip"
    assert {path: path.read_bytes() for path in raw.iterdir()} == {
        first: EXPORT,
        claimed: b"PK",
        second: newer,
    }


def test_a_full_disk_leaves_nothing(failure, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert "(No space left on device). Check" in str(failure())


def test_an_interrupt_leaves_nothing(pull, raw, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        pull()
    assert list(raw.iterdir()) == []


def test_an_unusable_folder_is_reported_before_any_call(castor, pull, raw):
    raw.parent.write_text("a file")
    with pytest.raises(PullError, match="name another with --raw"):
        pull()
    assert castor.requests == []

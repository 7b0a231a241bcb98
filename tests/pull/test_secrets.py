import logging
import traceback

import pytest

from pull.stand_in import (
    CLIENT_ID,
    CLIENT_SECRET,
    DOWNLOAD,
    EXPORT,
    LIST,
    QUEUE,
    STUDY,
    TOKEN,
    Reply,
    redirect,
)

# The starts of the id, the secret, the tokens and a link's signature: a part of one is a leak too.
SECRETS = [CLIENT_ID[:8], CLIENT_SECRET[:6], "t0ken", "s1gnature"]


def leaks(text):
    return [secret for secret in SECRETS if secret in text]


def told(error):
    return "".join(traceback.format_exception(error))


@pytest.fixture(autouse=True)
def _log_everything(caplog):
    caplog.set_level(logging.DEBUG)


@pytest.mark.parametrize("value", [None, " ", "two\nlines"])
def test_missing_credentials_are_named_before_any_call(castor, failure, monkeypatch, value):
    monkeypatch.delenv("CASTOR_CLIENT_SECRET")
    if value:
        monkeypatch.setenv("CASTOR_CLIENT_SECRET", value)
    error = failure()
    assert str(error).startswith("Set CASTOR_CLIENT_SECRET in the environment")
    assert (error.exit_status, castor.requests) == (2, [])


def test_a_study_may_name_its_own_variables(pull, monkeypatch):
    monkeypatch.setenv("CASTOR_CLIENT_SECRET", "another study's")
    monkeypatch.setenv("DEMO_SECRET", f"{CLIENT_SECRET}\r\n")
    assert pull(client_secret_variable="DEMO_SECRET").read_bytes() == EXPORT


@pytest.mark.parametrize("route", [TOKEN, LIST])
@pytest.mark.parametrize("padding", [0, 285])
def test_secrets_that_the_server_echoes_are_hidden(castor, failure, caplog, route, padding):
    def echo(request):
        sent = f"{request.headers.get('authorization', CLIENT_SECRET)} {request.body.decode()}"
        return Reply({"detail": "x" * padding + sent}, 500, {"X-Echo": sent})

    castor.script(route, echo, echo)
    error = failure(retries=1)
    assert "[hidden]" in str(error)
    assert "[hidden]" in caplog.text
    assert leaks(told(error) + caplog.text) == []


@pytest.mark.parametrize(
    "reply", [Reply({"access_token": "t0ken\nsplit"}), Reply(headers={"bad header t0ken": "x"})]
)
def test_a_garbled_token_reply_is_not_quoted(castor, failure, caplog, reply):
    castor.script(TOKEN, reply)
    assert leaks(told(failure(retries=0)) + caplog.text) == []


def test_a_file_store_gets_no_credentials_and_its_signed_link_is_not_logged(castor, elsewhere, pull, caplog):
    link = redirect(f"{elsewhere.url}/file?key=s1gnature")
    link.headers["Set-Cookie"] = "login=t0ken; Path=/"
    castor.script(DOWNLOAD, link, link)
    elsewhere.script("GET /file", Reply(status=403), Reply(EXPORT))
    assert pull().read_bytes() == EXPORT
    assert [request.query for request in elsewhere.requests] == [{"key": "s1gnature"}] * 2
    assert leaks(str([(request.headers, request.body) for request in elsewhere.requests])) == []
    assert "the file store answered 403" in caplog.text
    assert leaks(caplog.text) == []
    assert logging.getLogger("httpx").level == logging.NOTSET


@pytest.mark.parametrize(
    ("route", "status"), [(TOKEN, 307), (TOKEN, 308), (TOKEN, 302), (QUEUE, 307), (LIST, 301)]
)
def test_no_other_call_follows_a_redirect_to_another_origin(castor, elsewhere, failure, route, status):
    castor.script(route, redirect(f"{elsewhere.url}/there?key=s1gnature", status))
    error = failure()
    assert f"redirected a call to {elsewhere.url}, and Sapwood did not follow" in str(error)
    assert (elsewhere.requests, leaks(told(error))) == ([], [])


def test_a_redirect_that_spells_out_the_token_is_not_followed(castor, elsewhere, failure):
    castor.script(
        DOWNLOAD, lambda request: redirect(f"{elsewhere.url}/?t={request.headers['authorization'][7:]}")
    )
    assert "did not follow" in str(failure())
    assert elsewhere.requests == []


def test_a_paging_link_to_another_origin_is_not_followed(castor, elsewhere, failure):
    link = {"next": {"href": f"{elsewhere.url}{STUDY}/export?page=2"}}
    castor.script(LIST, Reply({"_embedded": {"items": []}, "_links": link}))
    assert f"next page leads to {elsewhere.url}" in str(failure())
    assert elsewhere.requests == []


def test_a_redirect_within_the_server_keeps_the_token_and_body(castor, pull):
    castor.script(TOKEN, redirect("/oauth/token", 307))
    castor.script(DOWNLOAD, redirect("download?again=1"))
    assert pull().read_bytes() == EXPORT
    assert (len(castor.tokens), castor.requests[-1].query) == (1, {"again": "1"})


def test_redirects_are_bounded(castor, failure):
    castor.script(LIST, *[redirect("export")] * 99)
    assert "redirected more than 5 times" in str(failure())


def test_unencrypted_calls_bypass_a_proxy(elsewhere, pull, monkeypatch):
    monkeypatch.setenv("http_proxy", elsewhere.url)
    monkeypatch.setenv("no_proxy", "")
    assert pull().read_bytes() == EXPORT
    assert elsewhere.requests == []

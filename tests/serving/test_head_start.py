from itertools import count

import pytest

from dashboard import head_start, shell
from dashboard.app import create_app
from dashboard.head_start import HeadStart


def test_a_begun_page_is_served_once_and_only_for_its_address():
    builds = {"d=1": count(1), "d=2": count(1)}
    early = HeadStart(lambda path, query: [query, next(builds[query])])
    early.begin("/", "d=1")
    assert early.take("/", "d=2") == ["d=2", 1]
    assert early.take("/", "d=1") == ["d=1", 1]
    assert early.take("/", "d=1") == ["d=1", 2]


def test_a_page_that_nobody_came_for_is_built_anew(monkeypatch):
    monkeypatch.setattr(head_start, "FRESH_S", -1)
    early = HeadStart(lambda *_: ["old"])
    early.begin("/", "")
    monkeypatch.setattr(early, "_build", lambda *_: ["new"])
    assert early.take("/", "") == ["new"]


def test_a_failure_reaches_the_request_that_waits_for_the_page():
    early = HeadStart(lambda *_: 1 / 0)
    early.begin("/", "")
    with pytest.raises(ZeroDivisionError):
        early.take("/", "")


def test_only_a_browser_that_may_open_the_page_begins_it(monkeypatch):
    begun = []
    monkeypatch.setattr(shell.HeadStart, "begin", lambda _, *address: begun.append(address))
    opening = {"Sec-Fetch-Dest": "document"}
    create_app(None, token="secret").server.test_client().get("/audit", headers=opening)
    client = create_app(None).server.test_client()
    client.get("/data", headers={"Sec-Fetch-Dest": "image"})
    client.get("/assets/logo.svg", headers=opening)
    client.get("/trade-off?network=polska", headers=opening)
    assert begun == [("/trade-off", "network=polska")]

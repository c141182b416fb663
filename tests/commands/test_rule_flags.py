import pytest

PAIR = "polska", "--pair", "Gdansk", "Krakow", "--d", 50


def test_the_flags_reach_every_level(run):
    kept = "Gdansk > Bialystok > Rzeszow > Krakow"
    rules = "--avoid", "Warsaw", "--avoid", "Szczecin", "--keep-active", kept, "--max-ms", 9
    rows = run("plan", *PAIR, *rules, "--safest").rows
    assert [row["level"] for row in rows] == ["link", "srlg", "geo", "safest"]
    for row in rows:
        assert (row["active_path"], row["avoid"], float(row["max_ms"])) == (
            kept,
            "Warsaw; Szczecin",
            9,
        )
        assert {"Warsaw", "Szczecin"}.isdisjoint(row["backup_path"].split(" > "))


def test_the_least_bound_that_is_named_does(run):
    refused = run("plan", *PAIR, "--max-ms", 1).rows[0]
    enough_ms = float(refused["note"].split()[-2])
    statuses = [
        run("plan", *PAIR, "--max-ms", ms).rows[0]["status"]
        for ms in (enough_ms - 0.001, enough_ms)
    ]
    assert [refused["status"], *statuses] == ["no_route", "no_route", "disjoint"]


@pytest.mark.parametrize("command", [("study", "--instances", 1), ("budget", "--extra", 5)])
def test_a_rule_that_some_demands_cannot_keep_stops_no_batch(run, command):
    assert run(command[0], "polska", *command[1:], "--avoid", "Warsaw", "--workers", 1).rows


def test_a_misspelt_name_is_refused_with_a_hint(run):
    finished = run("plan", *PAIR, "--avoid", "Warsow")
    assert finished.code == 2 and 'Did you mean "Warsaw"?' in finished.error

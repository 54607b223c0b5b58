"""Edges of the log reader, each on a log small enough to work by hand."""

import pytest


def test_an_arrival_at_the_horizon_is_used_and_a_later_one_is_not(safemap):
    safemap.write("log.csv", "run,step,state\n1,0,a\n1,1,bad\n2,0,a\n2,1,a\n2,2,bad\n")
    for horizon, used in (1, 3), (2, 5):
        flags = f"--unsafe bad --dynamics time-varying --horizon {horizon}"
        assert safemap.json(f"inspect log.csv {flags}")["rows"]["used"] == used


@pytest.mark.parametrize("flags", ["", "--date-order month-first"])
def test_the_end_of_a_spell_has_the_month_first_like_its_start(safemap, flags):
    safemap.write("log.csv", "id,start,stop,state\n1,01/30/2031,02/01/2031,a\n"
                             "1,02/01/2031,02/04/2031,b\n")
    assert safemap.counts(f"log.csv --column order=start --column until=stop --every 1d {flags}") \
        == {("a", "a"): 1, ("a", "b"): 1, ("b", "b"): 3}


@pytest.mark.parametrize("flags, unread", [
    ("--column state=x,y", "o"), ("--column state=x --bins x=2", "y, o"),
    ("--column 'state=o[0]'", "x, y")], ids=["joined", "binned", "item"])
def test_a_column_that_a_state_is_made_from_counts_as_read(safemap, flags, unread):
    safemap.write("log.csv", "id,x,y,o\n1,1,p,[5]\n1,3,q,[6]\n")
    assert f"; not read: {unread} (" in safemap.run(f"count log.csv {flags}").stderr


@pytest.mark.parametrize("condition, failures", [
    ("code IN ('7')", 1), ("code NOT IN ('7')", 2), ("hot IN ('true')", 1)])
def test_the_first_item_of_a_list_says_how_to_read_the_column(safemap, condition, failures):
    safemap.write("log.csv", "state,next_state,code,hot\na,b,7,True\na,b,8,False\na,b,9,False\n")
    assert safemap.counts(f'log.csv --unsafe-when "{condition}"') == \
        {("a", "unsafe"): failures, ("a", "b"): 3 - failures}


@pytest.mark.parametrize("action, risk", [("x", 1 / 4), ("y", 2 / 7)])
def test_an_action_keeps_all_its_successors_and_no_others(safemap, action, risk):
    safemap.write("log.csv", "state,action,next_state,count\n"
                             "a,x,bad,1\na,y,good,5\na,x,good,3\na,y,bad,2\n")
    safemap.write("policy.csv", f"state,action\na,{action}\n")
    assert safemap.risks("log.csv --unsafe bad --goal good --horizon 1 --bound none "
                         "--policy policy.csv") == {(0, "a"): pytest.approx(risk)}


def test_a_last_state_that_the_reset_replaced_raises_a_doubt(safemap):
    for last, replaced in ("start", True), ("bad", False):
        episode = f"start,b,False\nb,c,False\nc,{last},True\n"
        safemap.write("log.csv", "state,next_state,done\n" + episode * 30)
        found = safemap.run("check log.csv --unsafe bad --horizon 3 --threshold 1", (0, 2))
        assert ("the next state is that of the reset" in found.stderr) == replaced
        assert ("log.csv:4: " in found.stderr) == replaced
        assert ("misread-column" in safemap.json("inspect log.csv --unsafe bad")["doubts"]) == \
            replaced

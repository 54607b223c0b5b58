"""The row browser shows the rows as the log reader takes them."""

import pytest

FLAGS = "--unsafe bad --horizon 2 --bound none --threshold 0.9"


def open_first_episode(app, flags):
    app.open(f"log.csv {FLAGS} {flags}")
    app.type("3")
    app.sees("row 1 of ")
    app.type("\r")


@pytest.mark.parametrize("dates, flags", [
    (["01/02/2031", "02/01/2031", "03/30/2031"], ""),
    (["01/02/2031", "02/01/2031", "03/03/2031"], "--date-order month-first")],
    ids=["found", "given"])
def test_an_episode_is_in_order_when_the_month_comes_first(app, safemap, dates, flags):
    safemap.write("log.csv", "id,date,state\n1,{},a\n1,{},b\n1,{},bad\n".format(*dates))
    open_first_episode(app, flags)
    app.sees("Episode 1: 3 rows", "a → b → bad")


def test_an_episode_is_shown_as_its_conditions_make_it(app, safemap):
    safemap.write("log.csv", "id,state,x\n1,a,0\n1,b,5\n1,c,0\n1,d,9\n")
    open_first_episode(app, "--where 'x != 5' --unsafe-when 'x = 9'")
    app.sees("Episode 1: 3 rows", "a → c → unsafe")


def test_a_log_without_a_header_keeps_its_first_byte(app, safemap):
    safemap.write("log.csv", "71,a\n71,b\n71,bad\n")
    open_first_episode(app, "--header false --column episode=1 --column state=2")
    app.sees("Episode 71: 3 rows", "a → b → bad")

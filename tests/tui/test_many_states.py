"""Sorting, searching and pinning are spread over frames when there are many states."""

STATES = 30_011


def test_work_that_takes_several_frames_comes_to_its_end(app, safemap):
    """State n fails with a chance that is greatest for 17777, and falls on either side."""
    rows = "".join(f"s{n},bad,{share}\ns{n},good,{1 - share}\n" for n in reversed(range(STATES))
                   for share in [0.5 - abs(n - 17777.25) / 50_000])
    (safemap.folder / "rows.csv").write_text(f"state,next_state,probability\n{rows}")
    (safemap.folder / "model.yaml").write_text(
        "unsafe: bad\ngoal: good\nhorizon: 40\nthreshold: 0.9\ntransitions: rows.csv\n")
    app.open("model.yaml", size=(220, 30))
    app.type("s")
    app.finds(r"(?s)state s17777 at t=0.*s17777 .*s17778 .*s17776 .*s17779 ")
    app.type("s")
    app.finds(r"(?s)s17774 .*s17775 .*s17776 .*s17777 ")
    app.type("g/29999\r")
    app.sees("state s29999 at t=0")
    app.type("/nowhere\r")
    app.sees("No living state's name contains 'nowhere'")
    app.type("c")
    app.sees("s29999 at t=0: 0.2556 → 0.2556")
    app.type("D")
    app.sees("s29999 at t=0: 0.2556 → 0.2656")

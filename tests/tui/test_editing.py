"""Settings, the policy editor, undo and saving."""

import os
import shutil

from program import ROOT

MODEL = ("name: Pump\nunsafe: bad\ngoal: good\nhorizon: 3\nthreshold: 0.9\ntransitions:\n"
         "- {from: [a, b], action: x, to: bad}\n- {from: [a, b], action: y, to: good}\n")


def test_the_first_screen(app):
    app.open()
    app.sees(" SAFE  From any", "worst risk 0.9296 ≤ 0.95 at t=0, state 1",
             "95% confidence", "max δ 0.212",
             ".93 .93 .93 .93 .93 .93 .92 .90 .86 .76", "? help")
    app.type("llllllll")
    app.sees("state 1 at t=8", "risk 0.8609", "observed  0.5000", "+ drift   0.2800")
    app.press("Enter")
    app.sees("λ = 1.0000", "The radius is how much")
    app.escape()
    app.press("q")
    app.sees("exit 0.")


def test_keys_give_what_the_command_line_gives(app, safemap):
    app.open()
    given = ""
    for keys, flags in [("DDD", "--delta 0.23"), ("b", "--beta 0.02"), ("m", "--bound tight"),
                        ("y", "--dynamics stationary"), ("tttttttt", "--horizon 2"),
                        ("o", "--source model")]:
        given += f" {flags}"
        app.type(keys)
        worst = safemap.json(f"check --example paper {given}", (0, 1))["worst"]["risk"]
        app.sees(f"worst risk {worst:.4f}")
    app.type("p" * 20)
    app.sees("NOT PROVEN", "> 0.75", "0.8220!")


def test_shortening_the_horizon_under_the_cursor(app):
    app.open()
    app.type("$")
    app.sees("state 1 at t=9", "ends goal .50")
    app.command("set horizon 2")
    app.sees("state 1 at t=1", "ends goal", "solved")


def test_one_key_steps_through_the_papers_tables(app):
    app.open()
    for table, risk in ("2", "0.8333"), ("3", "exact within"), ("1", "0.9296"):
        app.type("#")
        app.sees(f"Table {table}", risk)


def test_the_command_line(app):
    app.open()
    app.command("set delta 2")
    app.sees("delta cannot be '2'", "δ 0.200")
    app.command("set unsafe 99")
    app.sees("'99' is not one of the states", "0.9296")
    app.type(":se\tdel\t0.1\r")
    app.sees("δ 0.100")
    app.press(":", "Up", "C-w")
    app.type("0.15\r")
    app.sees("δ 0.150")
    app.press(":", "x", "y", "C-u")
    app.type("set policy safest\r")
    app.sees("policy: safest", "exploratory")
    app.type(":set delta 0.9")
    app.escape()
    app.type("u")
    app.sees("policy: rules", "δ 0.150")


def test_the_mouse(app):
    app.open()
    x, y = app.where("δ 0.200")
    app.mouse(x + 9, y)
    app.mouse(x + 30, y, 32)
    app.mouse(x + 30, y, 0, "m")
    app.sees("δ 1.000", "NOT PROVEN")
    app.type("u")
    x, y = app.where(".86")
    app.mouse(x, y + 2)
    app.sees("state 3 at t=8", "δ 0.200")
    app.mouse(x, y, 65)
    app.sees("state 6 at t=8")
    app.mouse(*app.where("2 Policy"))
    x, y = app.where("aE     0.30")
    app.mouse(x + 12, y)
    app.sees("aE     0.00", "aH     0.57")


def test_editing_rebalances_and_undoes(app):
    app.open()
    app.type("2\t--")
    app.sees("aU     0.20", "aH     0.46", "aE     0.34", "edited", "exploratory")
    app.type("u")
    app.sees("aU     0.25")
    app.type("u")
    app.sees("aU     0.30", but_not="edited")
    app.type("r")
    app.sees("aU     0.25")
    app.type("q")
    app.sees("Unsaved policy edits")
    app.type("nqy")
    app.sees("exit 0.")


def test_scopes_and_blocks(app, safemap):
    safemap.write("m.yaml", MODEL)
    app.open("m.yaml")
    for number, (keys, changed) in enumerate([
            ("2l", {(1, "a")}), (" ", {(0, "a"), (1, "a"), (2, "a")}), (" ", {(1, "a"), (1, "b")}),
            ("vjl", {(1, "a"), (1, "b"), (2, "a"), (2, "b")})]):
        app.type(keys)
        app.command("prob x 1/4")
        app.command(f"w {number}")
        app.sees(f"Saved {number}.yaml")
        risks = safemap.risks(f"{number}.yaml")
        assert risks == {cell: 0.25 if cell in changed else 0.5 for cell in risks}
        app.type("u")
    app.type("S")
    app.sees("follows the policy safest", "risk 0.0000")


def test_suggested_edits(app):
    app.open("--example wear --source model")
    app.type("2")
    risk = app.finds(r"in \w+ take service +(\S+)")[1]
    app.type("A")
    app.sees(f"start {risk}")


def test_save_reopen_and_save_again(app, safemap):
    app.open()
    app.type("D2   \t---")
    risk = app.finds(r"worst risk (0\.8\d+)")[1]
    app.command("w")
    app.sees("Saved paper-edited.yaml")
    app.type("q")
    app.sees("exit 0.")
    app.open("paper-edited.yaml")
    app.sees(f"worst risk {risk}", "δ 0.210", "exploratory")
    app.type("d")
    app.command("wq")
    app.sees("exit 0.")
    result = safemap.json("check paper-edited.yaml")
    assert result["settings"]["delta"] == 0.2 and result["exploratory"]


def test_saving_never_replaces_what_a_person_wrote(app, safemap):
    model = safemap.write("m.yaml", MODEL)
    app.open("m.yaml")
    app.type("2+")
    for target, refusal in ("m.yaml", "was not written by :w"), ("no/x.yaml", "cannot write"):
        app.command(f"wq {target}")
        app.sees(refusal, "edited")
    app.command("w saved.yaml")
    app.sees("Saved")
    edited = safemap.write("saved.yaml", (safemap.folder / "saved.yaml").read_text() + "# mine\n")
    app.command("w")
    app.sees("edited since")
    assert model.read_text() == MODEL and edited.read_text().endswith("# mine\n")


def test_awkward_names_and_piped_logs_are_saved_whole(app, safemap):
    safemap.write("log.csv", "state,action,next_state,count\n$5,safest,1..2,900\n$5,a: b,x,100\n"
                  "1..2,safest,x,50\n1..2,safest,~,950\n1..2,a: b,NA,1\n")
    app.open("- --unsafe x --horizon 2 --bound none --threshold 1", before="cat log.csv |")
    app.type("2+")
    risk = app.finds(r"edited[^$]*\$5 at t=0 +risk (\S+)")[1]
    app.command("w m.yaml")
    app.sees("Saved")
    assert f"{safemap.risks('m.yaml')[0, '$5']:.4f}" == risk
    assert safemap.json("check m.yaml", 2)["doubts"] == ["dropped-steps"]


def test_a_changed_model_is_reloaded_and_a_broken_one_is_not(app, safemap):
    safemap.write("m.yaml", MODEL)
    app.open("m.yaml")
    app.type("D2\ta")
    app.sees("risk 0.0100")
    safemap.write("m.yaml", MODEL + "horizn: 3\n")
    app.sees("m.yaml:9: unknown key", "OUTDATED", "risk 0.0100", but_not="SAFE")
    os.replace(safemap.write("new", MODEL.replace("Pump", "Valve").replace("[a,", "[0, a,")),
               safemap.folder / "m.yaml")
    app.sees("Valve", "SAFE", "state a at t=0", "risk 0.0100", but_not="unknown key")


def test_files_of_format_1_still_open(safemap):
    shutil.copytree(ROOT / "tests/released/1", safemap.folder, dirs_exist_ok=True)
    result = safemap.json("check saved.yaml")
    assert (round(result["worst"]["risk"], 4), result["exploratory"]) == (0.8501, True)
    assert round(safemap.risks("set-up.yaml")[0, "ok"], 4) == 0.2344

"""The replay in the application."""

import random

FLAGS = "log.csv --unsafe bad --goal good --horizon 12 --dynamics stationary --start a " \
        "--from-start --threshold 0.5"


def write_log(safemap):
    draw, rows = random.Random(1), []
    for run in range(600):
        state = "a"
        while state not in ("bad", "good"):
            after = draw.choices(["a", "b", "c", "bad", "good"], [10, 10, 10, 1, 3])[0]
            rows.append(f"{run},{state},{draw.choice('xy')},{after}\n")
            state = after
    safemap.write("log.csv", "episode,state,action,next_state\n" + "".join(rows))


def start_risk(safemap, flags):
    return f"start risk {safemap.json(f'solve {FLAGS} {flags}')['start_risk']:.4f}"


def test_the_picture_follows_every_change(safemap, app):
    write_log(safemap)
    app.open(f"{FLAGS} --bound tight", size=(120, 36))
    app.sees(start_risk(safemap, "--bound tight"))
    app.command("set bound replay")
    app.sees(start_risk(safemap, "--bound replay"), "by replay;", "solved", "one look")
    flags = []
    for setting in "delta 0.01", "beta 0.001", "policy uniform", "policy safest", "policy logged":
        app.command(f"set {setting}")
        flags.append(f"--{setting}")
        app.sees(start_risk(safemap, "--bound replay " + " ".join(flags)), "solved")


def test_a_pipe_is_linked_into_episodes_when_replay_is_chosen(safemap, app):
    write_log(safemap)
    app.open(f"{FLAGS.replace('log.csv', '-')} --bound tight < log.csv", size=(120, 36))
    app.command("set bound replay")
    app.sees(start_risk(safemap, "--bound replay"), "by replay;")

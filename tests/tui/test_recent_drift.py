"""What the application shows of logs does not depend on how it came to hold them."""

CHANGED = "state,next_state\n" + ("a,bad\n" + "a,good\n" * 19) * 400 + "a,bad\n" * 200


def test_a_recent_change_shows_when_the_log_is_opened(safemap, app):
    safemap.write("log.csv", CHANGED)
    app.open("log.csv --unsafe bad --goal good --horizon 2 --threshold 0.9 --delta 0.2 --follow",
             until="SAFE?", size=(120, 36))
    app.command("view drift")
    app.sees("a drift of at least 0.8", "from line 8073")


def test_replay_links_a_log_of_transitions_beside_one_of_episodes(safemap, app):
    safemap.write("states.csv", "episode,state\n1,a\n1,good\n")
    safemap.write("steps.csv", "episode,state,next_state\n" + "".join(
        f"{episode},a,{'good' if episode % 10 else 'bad'}\n" for episode in range(500)))
    given = "states.csv steps.csv --unsafe bad --goal good --horizon 2 --threshold 0.9"
    given += " --dynamics stationary"
    risk = safemap.json(f"check {given} --bound replay")["worst"]["risk"]
    app.open(f"{given} --bound tight --follow", until="SAFE", size=(120, 36))
    app.command("set bound replay")
    app.sees(f"{risk:.4f}", "501 runs")

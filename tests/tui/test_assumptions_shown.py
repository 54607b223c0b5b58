"""The application shows how the episodes ended, and questions a pass that they contradict."""

FLAGS = "log.csv --unsafe bad --goal good --dynamics stationary --bound tight --threshold 1"


def write(safemap, episodes):
    safemap.write("log.csv", "episode,state\n" + "".join(
        f"{number},{state}\n" for number, episode in enumerate(episodes)
        for state in episode.split()))


def test_the_doubt_follows_the_settings(app, safemap):
    write(safemap, ["a " * 10 + "bad"] * 400)
    app.open(f"{FLAGS} --horizon 10", until="IN DOUBT")
    app.sees("Doubt not-markov", "episodes failed 1.0000")
    app.type("!")
    app.sees("1.0000 as logged: 400 of 400 episodes failed", "doubt not-markov: ")
    app.escape()
    app.sees(but_not="Claim and notes")
    for away, back in [("delta 0.3", "delta 0"), ("horizon 9", "horizon 10"),
                       ("beta 1e-90", "beta 0.05")]:
        app.command(f"set {away}")
        app.sees(" SAFE", but_not="not-markov")
        app.command(f"set {back}")
        app.sees("IN DOUBT", "Doubt not-markov")
    app.command("set accept not-markov")
    app.sees(" SAFE", but_not="Doubt not-markov")


def test_memory_questions_a_pass(app, safemap):
    write(safemap, ["a c d bad", "b c e bad"] * 400)
    app.open(f"{FLAGS} --horizon 2", until="SAFE?")
    app.sees("use a richer state")
    app.command("view drift")
    app.sees("c → ", " after ")

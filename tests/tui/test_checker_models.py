"""A model of PRISM in the application."""

import pytest

LABELS = '0="init" 1="near" 2="far"\n0: 0\n1: 1\n2: 2\n'


@pytest.fixture(autouse=True)
def model(safemap):
    safemap.write("m.tra", "4 3\n0 1 0.125\n0 2 0.25\n0 3 0.625\n")
    safemap.write("m.lab", LABELS)
    safemap.write("m.sta", "(x)\n0:(0)\n1:(1)\n2:(2)\n3:(3)\n")


def test_labels_and_conditions_are_set_saved_and_reopened(app, safemap):
    app.open("m.tra --unsafe near --horizon 1", until="worst risk 0.1250")
    app.command("set unsafe far")
    app.sees("worst risk 0.2500")
    app.command("set unsafe-when x = 3")
    app.sees("worst risk 0.8750")
    app.command("w")
    app.sees("Saved m-edited.yaml")
    app.quit()
    app.open("m-edited.yaml", until="worst risk 0.8750")
    app.command("set unsafe_when x = 1")
    app.sees("worst risk 0.3750")
    app.command("wq")
    app.sees("exit 0.")
    assert safemap.risks("m-edited.yaml")[0, "0"] == 0.375


def test_changed_labels_are_reloaded(app, safemap):
    app.open("m.tra --unsafe near --horizon 1", until="worst risk 0.1250")
    safemap.write("m.lab", LABELS + "3: 1\n")
    app.sees("worst risk 0.7500")

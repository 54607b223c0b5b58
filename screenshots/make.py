"""Remakes the pictures in this folder from the real program. Usage: make.py SAFEMAP"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from render import INK, PAPER, render

HERE = Path(__file__).resolve().parent
DARK, LIGHT = (PAPER, INK), ("#fbfbf8", "#20232a")


class Scene(NamedTuple):
    arguments: str
    keys: str = ""
    theme: tuple[str, str] = DARK
    size: tuple[int, int] = (100, 28)


SCENES = {
    "heatmap": Scene("", size=(80, 24)),
    "heatmap-light": Scene("--example fleet", "djjjjjjll", LIGHT),
    "setup": Scene("fleet.csv", "jjjjjsk+\r", size=(80, 24)),
    "policy": Scene("--example wear", "2jj \t+++"),
    "logs": Scene("--example fleet", "3jjjjjj", LIGHT),
    "sweep": Scene("--example wear", "4lllll"),
    "map": Scene("--example cliff", "6DD"),
    "lesson": Scene("learn", "ll>   >DDDDD", LIGHT),
}


def photograph(safemap: str, folder: str, name: str) -> None:
    def tmux(*arguments: str) -> str:
        return subprocess.check_output(
            ["tmux", "-u", "-S", f"{folder}/{name}", "-f", "/dev/null", *arguments], text=True)

    scene = SCENES[name]
    columns, rows = scene.size
    tmux("new-session", "-d", "-x", str(columns), "-y", str(rows), "-c", folder, "env", "-u",
         "NO_COLOR", "LC_ALL=C.UTF-8", "TERM=tmux-256color", f"XDG_STATE_HOME={folder}/{name}.d",
         safemap, *scene.arguments.split())
    time.sleep(0.5)
    for key in scene.keys:
        tmux("send-keys", "-l", key)
        time.sleep(0.2 if key == "\r" else 0.03)
    time.sleep(1)
    render(tmux("capture-pane", "-p", "-e", "-N"), columns, rows, str(HERE / f"{name}.png"),
           scene.theme)
    tmux("kill-server")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        shutil.copy(HERE.parent / "data/examples/fleet.csv", scratch)
        for scene_name in SCENES:
            photograph(sys.argv[1], scratch, scene_name)

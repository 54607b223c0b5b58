"""Remakes the pictures in this folder from the real program. Usage: make.py SAFEMAP"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from render import render

COLUMNS, ROWS = 100, 28
# The arguments, then the keys to type.
SCENES = {
    "heatmap": ("", ":set delta 0.1\r:set threshold 0.75\rCllllllll"),
    "policy": ("--example wear", "2jj \t+++"),
    "logs": ("--example wear", "3jjjjjj"),
    "sweep": ("--example wear", "4clllll"),
    "map": ("--example cliff", "6DD"),
    "lesson": ("learn", "ll>   >DDDDD"),
}


def photograph(safemap: str, socket: str, name: str) -> None:
    def tmux(*arguments: str) -> str:
        return subprocess.check_output(["tmux", "-u", "-S", socket, "-f", "/dev/null", *arguments],
                                       text=True)

    arguments, keys = SCENES[name]
    tmux("new-session", "-d", "-x", str(COLUMNS), "-y", str(ROWS), "env", "-u", "NO_COLOR",
         "LC_ALL=C.UTF-8", "TERM=tmux-256color", f"XDG_STATE_HOME={socket}-state", safemap,
         *arguments.split())
    time.sleep(0.5)
    for key in keys:
        tmux("send-keys", "-l", key)
        time.sleep(0.03)
    time.sleep(1)
    render(tmux("capture-pane", "-p", "-e", "-N"), COLUMNS, ROWS,
           str(Path(__file__).with_name(f"{name}.png")))
    tmux("kill-server")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for scene in SCENES:
            photograph(sys.argv[1], f"{folder}/{scene}", scene)

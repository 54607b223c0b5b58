"""The application behind a pseudo-terminal, where every byte that it writes can be seen."""

import fcntl
import os
import pty
import select
import signal
import struct
import tempfile
import termios
import time
from pathlib import Path

# One of these is on the screen once the risks are.
VERDICTS = "SAFE", "PROVEN", "CHECKING"


class Terminal:
    def __init__(self, command: list[str]) -> None:
        self.state = tempfile.TemporaryDirectory()
        self.began = time.perf_counter()
        self.pid, self.master = pty.fork()
        if self.pid == 0:
            fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
            os.execve(command[0], command,
                      {**os.environ, "TERM": "xterm-256color", "LC_ALL": "C.UTF-8",
                       "XDG_STATE_HOME": self.state.name})

    def __enter__(self) -> "Terminal":
        return self

    def __exit__(self, *_: object) -> None:
        os.kill(self.pid, signal.SIGKILL)
        os.waitpid(self.pid, 0)
        os.close(self.master)
        self.state.cleanup()

    def send(self, keys: str) -> None:
        os.write(self.master, keys.encode())

    def read(self, seconds: float) -> bytes:
        ready = select.select([self.master], [], [], seconds)[0]
        return os.read(self.master, 1 << 16) if ready else b""

    def read_until_quiet(self, seconds: float = 0.3) -> bytes:
        output = b""
        while more := self.read(seconds):
            output += more
        return output

    def read_until(self, *texts: str) -> float:
        """Returns the moment at which one of the texts has come."""
        output = b""
        while not any(text.encode() in output for text in texts):
            more = self.read(120)
            if not more:
                raise TimeoutError(f"no {texts!r} in {output[-500:]!r}")
            output += more
        return time.perf_counter()

    def wakeups(self) -> int:
        return sum(int(line.split()[1])
                   for status in Path(f"/proc/{self.pid}/task").glob("*/status")
                   for line in status.read_text().splitlines() if "ctxt_switches" in line)

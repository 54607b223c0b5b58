"""Checks every C file of a build with a given compiler, under that build's flags.

    warnings_of.py BUILD COMPILER [FLAGS]

Some warnings come only from the optimiser, which is slow. It runs on the files whose code depends
on the processor; for the others, the checked build has shown what it finds.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import dropwhile, takewhile
from pathlib import Path

BY_PROCESSOR = re.compile(r"FOR_EACH_PROCESSOR|__x86_64__|__aarch64__|omp simd")


def depth_for(source: Path) -> list[str]:
    optimised = BY_PROCESSOR.search(source.read_text(encoding="utf-8"))
    return ["-S", "-o", os.devnull] if optimised else ["-fsyntax-only"]


def flags_of(command: str) -> list[str]:
    """Meson puts the compiler first, and the names of files from -MD on."""
    words = dropwhile(lambda word: not word.startswith("-"), shlex.split(command))
    return list(takewhile(lambda word: word != "-MD", words))


def main(build: Path, compiler: list[str]) -> int:
    entries = json.loads((build / "compile_commands.json").read_text())
    commands = {entry["file"]: [*compiler, *flags_of(entry["command"]), "-Werror",
                                *depth_for(build / entry["file"]), entry["file"]]
                for entry in entries if not (build / entry["file"]).resolve().is_relative_to(build)}

    def passes(command: list[str]) -> bool:
        done = subprocess.run(command, cwd=build, capture_output=True, text=True)
        sys.stderr.write(done.stderr)
        return done.returncode == 0

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(passes, commands.values()))
    print(f"{compiler[0]}: {sum(results)} of {len(results)} files pass")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2:]))

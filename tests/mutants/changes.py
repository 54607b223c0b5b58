"""The small changes that can be made to a C file, which must be laid out by clang-format."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

# clang-format puts spaces around a binary operator, and not around a pointer's star or a sign.
OPERATORS = {"+": "-", "-": "+", "*": "/", "/": "*", "%": "/", "<": "<=", "<=": "<", ">": ">=",
             ">=": ">", "==": "!=", "!=": "==", "&&": "||", "||": "&&", "&": "|", "|": "&",
             "+=": "-=", "-=": "+=", "*=": "/=", "|=": "&=", "<<": ">>", ">>": "<<"}
WORDS = {"true": "false", "false": "true", "MIN": "MAX", "MAX": "MIN", "fmin": "fmax",
         "fmax": "fmin", "floor": "ceil", "ceil": "floor", "break": "continue", "continue": "break"}

# Comments, literals, directives and assertions are left alone.
NOT_CODE = re.compile(r"""/\*.*?\*/ | //[^\n]* | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*'
                          | ^\#(?:\\\n|[^\n])* | \bassert\(.*?\);""", re.S | re.M | re.X)
OPERATOR = re.compile(r"(?<= )[-+*/%<>=!&|]{1,2}(?=\s)")
WORD = re.compile(rf"\b({'|'.join(WORDS)})\b(?!\s*[-+]?=)")
NUMBER = re.compile(r"(?<![\w.])\d+(\.\d+)?(e-?\d+)?(?![\w.])")
NEGATION = re.compile(r"!(?!=)")
# A call, an assignment or an increment that starts a line. Leaks are left to the sanitizers.
STATEMENT = re.compile(r"(?<=[;{})]\n) +(?!\w*(free|FREE)\w*\()"
                       r"(?P<code>[\w.>*\[\]-]+(\(| [-+*|]?= |\+\+|--)[^;]*;)$", re.M)


@dataclass(frozen=True)
class Mutant:
    path: str
    start: int
    end: int
    replacement: str
    line: int
    text: str  # of the line
    change: str  # the line, with [old -> new] in it

    @property
    def name(self) -> str:
        """Stays the same when lines move."""
        return f"{self.path}: {self.change}"

    @property
    def line_name(self) -> str:
        return f"{self.path}: {self.text}"

    def apply(self, source: str) -> str:
        return source[:self.start] + self.replacement + source[self.end:]


def other_number(number: str) -> str:
    if number == "1":
        return "0"
    if number.isdigit():
        return str(int(number) + 1)
    # Most numbers with an exponent are tolerances, for which a factor of 2 is no mistake.
    return repr(float(number) * (1e6 if "e" in number else 2))


def replacements(code: str) -> Iterator[tuple[int, int, str]]:
    for match in OPERATOR.finditer(code):
        if match[0] in OPERATORS:
            yield *match.span(), OPERATORS[match[0]]
    for match in WORD.finditer(code):
        yield *match.span(), WORDS[match[0]]
    for match in NUMBER.finditer(code):
        yield *match.span(), other_number(match[0])
    for match in NEGATION.finditer(code):
        yield *match.span(), ""
    for match in STATEMENT.finditer(code):
        yield *match.span("code"), ";"


def mutants_of(root: Path, path: str) -> Iterator[Mutant]:
    source = (root / path).read_text()
    code = NOT_CODE.sub(lambda match: re.sub(r".", " ", match[0]), source)
    seen: Counter[str] = Counter()
    for start, end, new in sorted(replacements(code)):
        before = source[source.rfind("\n", 0, start) + 1:start]
        after = source[end:source.index("\n", end)]
        change = " ".join(f"{before}[{source[start:end]} -> {new}]{after}".split())
        seen[change] += 1
        if seen[change] > 1:
            change += f" (number {seen[change]})"
        text = " ".join(f"{before}{source[start:end]}{after}".split())
        yield Mutant(path, start, end, new, source.count("\n", 0, start) + 1, text, change)

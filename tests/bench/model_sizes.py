"""Generators of models, each of which grows in one way. They are seeded."""

import random
from collections.abc import Callable, Iterable
from pathlib import Path

LABELS = '0="init" 1="deadlock" 2="unsafe"\n'


def write_lines(path: Path, head: str, lines: Iterable[str]) -> Path:
    with path.open("w") as file:
        file.write(head)
        file.writelines(f"{line}\n" for line in lines)
    return path


def write_labels(model: Path, start: int, unsafe: Iterable[int]) -> None:
    write_lines(model.with_suffix(".lab"), f"{LABELS}{start}: 0\n",
                (f"{state}: 2" for state in unsafe))


def write_variables(model: Path, states: int, flags: int, numbers: int) -> None:
    names = [f"flag{i}" for i in range(flags)] + [f"x{i}" for i in range(numbers)]
    draw = random.Random(2)
    tails = [",".join([draw.choice(["true", "false", "false"]) for _ in range(flags)] +
                      [str(draw.randrange(11)) for _ in range(numbers)]) for _ in range(101)]
    write_lines(model.with_suffix(".sta"), f"({','.join(names)})\n",
                (f"{state}:({tails[state % len(tails)]})" for state in range(states)))


def nearby(draw: random.Random, state: int, states: int, count: int) -> list[int]:
    """Distinct successors, which are mostly near their state, as in a model checker's order."""
    reach = 5000 if draw.random() < 0.3 else 40
    first = state + draw.randint(-reach, reach)
    return sorted((first + 3 * i) % states for i in range(count))


def protocol(model: Path, states: int) -> Path:
    """Like PRISM's zeroconf: 1.85 choices and 2.3 transitions a state, and 22 variables."""
    draw = random.Random(1)
    laws = [["1"]] * 16 + [["0.1", "0.9"]] * 3 + [["0.01537893700787402", "0.984621062992126"]] * 2
    lines, choices = [], 0
    for state in range(states):
        for choice in range(draw.choices([1, 2, 3], [35, 45, 20])[0]):
            law, action = draw.choice(laws), draw.choice(["", " time", " rec", " send"])
            choices += 1
            lines += [f"{state} {choice} {target} {probability}{action}"
                      for target, probability in zip(nearby(draw, state, states, len(law)), law)]
    write_labels(model, 0, range(7, states, 70))
    write_variables(model, states, 0, 22)
    return write_lines(model, f"{states} {choices} {len(lines)}\n", lines)


def crowd(model: Path, states: int) -> Path:
    """Like PRISM's crowds with intervals: a chain of 3 transitions a state, and 32 variables."""
    draw = random.Random(1)
    laws = ([["[1,1]"]] * 10 + [["[0.7,0.9]", "[0.1,0.3]"]] * 6 +
            [["[0.06666666666666667,0.06666666666666667]"] * 15] * 2)
    lines = []
    for state in range(states):
        law = draw.choice(laws)
        lines += [f"{state} {target} {probability}"
                  for target, probability in zip(nearby(draw, state, states, len(law)), law)]
    write_labels(model, 0, range(7, states, 16))
    write_variables(model, states, 10, 22)
    return write_lines(model, f"{states} {len(lines)}\n", lines)


def yaml_model(stem: Path, head: str, lines: Iterable[str]) -> Path:
    return write_lines(stem.with_suffix(".yaml"), f"unsafe: bad\nhorizon: 2\n{head}\n", lines)


def timed_rules(stem: Path, size: int) -> Path:
    return yaml_model(stem, "transitions:", (
        f"- {{from: a, time: {i}..{size}, to: {{a: {size - i}/{size}, bad: {i}/{size}}}}}"
        for i in range(size)))


def timed_policy(stem: Path, size: int) -> Path:
    return yaml_model(
        stem, "transitions: [{from: a, action: [x, y], to: [a, bad]}]\npolicy:",
        (f"- {{time: {i}..{size}, do: {'xy'[i % 2]}}}" for i in range(size)))


def groups(stem: Path, size: int) -> Path:
    return yaml_model(stem, "groups:", [
        *(f"  g{i}: [s{i}]" for i in range(size)), "transitions:",
        *(f"- {{from: $g{i}, to: [$g{(i + 1) % size}, bad]}}" for i in range(size))])


def rules(stem: Path, size: int) -> Path:
    return yaml_model(stem, "transitions:", (
        f"- {{from: s{i}, to: {{s{(i + 1) % size}: [0.8, 0.9], bad: [0.1, 0.2]}}}}"
        for i in range(size)))


def anchors(stem: Path, size: int) -> Path:
    return yaml_model(stem, "transitions:", (
        f"- &r{i} {{from: s{i}, to: bad}}\n- {{<<: *r{i}, from: t{i}}}" for i in range(size)))


def actions(stem: Path, size: int) -> Path:
    return yaml_model(stem, "policy: uniform\ntransitions:", (
        f"- {{from: a, action: do{i}, to: [a, bad]}}" for i in range(size)))


def sets(stem: Path, size: int) -> Path:
    members = ", ".join(f"s{i}" for i in range(size))
    return yaml_model(stem, f"start: [{members}]\ntransitions:", [
        f"- {{from: [{members}], to: [s0, bad]}}", f"- {{from: s0, to: [{members}]}}"])


def policy_table(stem: Path, size: int) -> Path:
    table = write_lines(stem.with_suffix(".csv"), "time,state,action,probability\n", (
        f"{time},{state},{action},0.5"
        for time in range(size // 100) for action in "xy" for state in range(100)))
    return yaml_model(stem, f"policy: {table.name}\ntransitions:",
                      ["- {from: 0..99, action: [x, y], to: [0, bad]}"])


def extended(stem: Path, size: int) -> Path:
    model = rules(stem, size)
    for level in range(30):
        model = write_lines(stem.with_suffix(f".{level}.yaml"), f"extends: {model.name}\n", [])
    return model


def ring(stem: Path, states: int) -> Path:
    write_labels(stem, 0, [1])
    return write_lines(stem.with_suffix(".tra"), f"{states} {states}\n",
                       (f"{state} {(state + 1) % states} 1" for state in range(states)))


def labels(stem: Path, size: int) -> Path:
    model = ring(stem, size)
    write_lines(stem.with_suffix(".lab"),
                LABELS.strip() + "".join(f' {i + 3}="l{i}"' for i in range(size)) + "\n1: 2\n",
                (f"{i}: {i + 3}" for i in range(size)))
    return model


def variables(stem: Path, size: int) -> Path:
    model = ring(stem, 100)
    write_variables(model, 100, 0, size)
    return write_lines(stem.with_suffix(".yaml"), f"extends: {model.name}\n",
                       [f"unsafe_when: x0 + x{size - 1} > 10"])


def same_named_choices(stem: Path, size: int) -> Path:
    write_labels(stem, 0, [1])
    return write_lines(stem.with_suffix(".tra"), f"2 {size} {size}\n",
                       (f"0 {choice} {choice % 2} 1 go" for choice in reversed(range(size))))


def drn(stem: Path, size: int) -> Path:
    return write_lines(
        stem.with_suffix(".drn"),
        f"@type: MDP\n@nr_states\n{size}\n@nr_choices\n{size}\n@model\n",
        (f"state {i}{' unsafe' * (i % 50 == 1)}\n//[x={i}\t& !hot]\n\taction go\n"
         f"\t\t{i} : [0.25, 0.5]\n\t\t{(i + 1) % size} : [0.5, 0.75]" for i in range(size)))


# Each kind of input, and a size that is usual for it.
KINDS: dict[str, tuple[Callable[[Path, int], Path], int]] = {
    "transitions over time": (timed_rules, 10_000),
    "policy rules over time": (timed_policy, 10_000),
    "groups": (groups, 10_000),
    "states with intervals": (rules, 10_000),
    "anchors": (anchors, 10_000),
    "actions": (actions, 6_000),
    "members of sets": (sets, 30_000),
    "rows of a policy table": (policy_table, 50_000),
    "rules under 30 files that extend": (extended, 10_000),
    "labels": (labels, 30_000),
    "variables in a .sta": (variables, 6_000),
    "choices of one name": (same_named_choices, 6_000),
    "states of a .drn": (drn, 50_000),
}

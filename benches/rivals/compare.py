#!/usr/bin/env python3
"""Times redmon beside Maude, ELPI and PLT Redex, where they are installed, and checks that all agree.

Each tool reports the time of the work alone, without starting up, reading or printing.
"""

import re
import resource
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent


def run(command: list[str], text: str = "", errors: int | None = None) -> str:
    return subprocess.run(command, input=text, cwd=HERE, text=True, stdout=subprocess.PIPE, stderr=errors, check=True).stdout


def nat(number: int) -> str:
    return "s(" * number + "z" + ")" * number


def maude(model: str, commands: str) -> str:
    return run(["maude", "-no-banner", "-no-wrap", str(HERE / model)], commands + "\nquit\n")


def median_time(output: str) -> float:
    return statistics.median(float(ms) for ms in re.findall(r"in (\d+)ms cpu", output))


def maude_rewrite(term: str) -> tuple[str, float]:
    output = maude("first-order.maude", "set show command off .\n" + f"red {term} .\n" * 21)
    steps = re.findall(r"rewrites: (\d+)", output)[-1]
    size = len(re.findall(r"\w+", output.rpartition("result ")[2].splitlines()[0].partition(":")[2]))
    return f"{steps} steps, size {size}", median_time(output)


def maude_function(term: str) -> tuple[str, float]:
    output = maude("functions.maude", "set show command off .\n" + f"red {term} .\n" * 5)
    size = len(re.findall(r"\w+", output.rpartition("result ")[2].splitlines()[0].partition(":")[2]))
    return f"size {size}", median_time(output)


def naturals(numbers: list[int]) -> str:
    return "".join(f"cons({nat(number)}, " for number in numbers) + "nil" + ")" * len(numbers)


def elpi_big_step() -> tuple[str, float]:
    command = ["elpi", "-no-tc", "-test", "big-step.elpi"]
    runs = [re.findall(r"result (\d+) (\S+)", run(command, errors=subprocess.DEVNULL))[0] for _ in range(5)]
    return runs[0][0], statistics.median(float(ms) for _, ms in runs)


def maude_graph() -> tuple[str, float]:
    output = maude("lambda.maude", "search app(app(mul, two), app(app(mul, two), two)) =>! T:Term .\n" * 5)
    totals = "\n".join(re.findall(r"No more solutions\.\n(.*)", output))
    return re.findall(r"states: (\d+)", totals)[-1] + " nodes", median_time(totals)


def maude_table(seats: int) -> tuple[str, float]:
    table = ", ".join(f"think({seat}), fork({seat})" for seat in range(seats))
    output = maude("multisets.maude", f"search par({table}) =>! S:Soup .\n" * 5)
    totals = "\n".join(re.findall(r"No more solutions\.\n(.*)", output))
    nodes, edges = re.findall(r"states: (\d+)\s+rewrites: (\d+)", totals)[-1]
    return f"{nodes} nodes, {edges} edges", median_time(totals)


def maude_sieve() -> tuple[str, float]:
    numbers = ", ".join(f"n({number})" for number in range(2, 202))
    output = maude("multisets.maude", f"rew par({numbers}) .\n" * 21)
    primes = [int(prime) for prime in re.findall(r"\d+", output.rpartition("result ")[2].splitlines()[0])]
    return f"{len(primes)} primes, sum {sum(primes)}", median_time(output)


def redex_graph() -> tuple[str, float]:
    runs = [run(["racket", "lambda.rkt"]).split() for _ in range(3)]
    return f"{runs[0][0]} nodes", statistics.median(float(ms) for _, ms in runs)


RIVALS = [
    ("factorial", "maude", lambda: maude_rewrite(f"fact({nat(9)})")),
    ("fibonacci", "maude", lambda: maude_rewrite(f"fib({nat(25)})")),
    ("reverse", "maude", lambda: maude_rewrite(f"reverse(down({nat(1000)}))")),
    ("takeuchi", "maude", lambda: maude_function(f"tak({nat(21)}, {nat(14)}, {nat(7)})")),
    ("sort", "maude", lambda: maude_function(f"isort({naturals([at * 113 % 301 for at in range(300)])})")),
    ("primes", "maude", lambda: maude_function(f"sieve({naturals(list(range(2, 501)))})")),
    ("big-step", "elpi", elpi_big_step),
    ("graph", "maude", maude_graph),
    ("graph", "racket", redex_graph),
    ("table10-pairs", "maude", lambda: maude_table(10)),
    ("table10-rests", "maude", lambda: maude_table(10)),
    ("table14-pairs", "maude", lambda: maude_table(14)),
    ("table14-rests", "maude", lambda: maude_table(14)),
    ("sieve-pairs", "maude", maude_sieve),
    ("sieve-rests", "maude", maude_sieve),
]


def main() -> int:
    # Maude recurses on the depth of a term.
    _, most = resource.getrlimit(resource.RLIMIT_STACK)
    resource.setrlimit(resource.RLIMIT_STACK, (1 << 30 if most < 0 else min(most, 1 << 30), most))
    lines = run(["cargo", "bench", "--quiet", "--package", "redmon-benches", "--bench", "rivals"]).splitlines()
    ours = {name: (answer, float(ms)) for name, answer, ms in (line.split("\t") for line in lines)}
    agree = True
    for name, tool, rival in RIVALS:
        if shutil.which(tool) is None:
            print(f"{name:14} {tool} is not installed")
            continue
        (answer, own), (theirs, time) = ours[name], rival()
        verdict = answer if answer.startswith(theirs) else f"DISAGREE: {answer}, but {theirs}"
        agree &= answer.startswith(theirs)
        print(f"{name:14} redmon {own:7.2f} ms  {tool:6} {time:7.0f} ms  {time / own:6.1f} times as fast  {verdict}")
    for name in sorted(ours.keys() - {name for name, _, _ in RIVALS}):
        print(f"{name:14} redmon {ours[name][1]:7.2f} ms  {ours[name][0]}")
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())

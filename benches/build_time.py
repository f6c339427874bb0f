#!/usr/bin/env python3
"""Times `cargo check` and `cargo build --release` of a crate whose signature has 10, 100 or 300 rules.

It also times `cargo check` with a translation of such a signature, and with one that is refused at the bound.
Dependencies are built first and not counted. Each figure is the median of three builds.
"""

import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent


def program(rules: int, sorts: int) -> str:
    """Each group of five rules has two operations, one with a binder, and a typing rule."""
    items = [f"judgment of{sort}(in S{sort}, out S0);" for sort in range(sorts)]
    operations: list[list[str]] = [[] for _ in range(sorts)]
    for group in range(rules // 5):
        own, other = group % sorts, (group + 1) % sorts
        operations[own] += [f"bind{group}(S{own}.S{own})", f"use{group}(S{own}, S{own}, S{other})"]
        items += [
            f'notation bind{group}(x. T) = "b{group} {{x}}. {{T}}";',
            f"rule beta{group} {{ use{group}(bind{group}(x. T), U, V) ~> T{{x := U}} }}",
            f"rule type{group} {{ of{own}(U, A) --- of{own}(use{group}(T, U, V), A) }}",
            f"congruence bind{group}, use{group}[0, 2];",
        ]
    declared = [f"sort S{sort} {{ {', '.join(own)} }}" for sort, own in enumerate(operations)]
    body = "\n".join(declared + items)
    return f"""redmon::reduction_signature! {{ pub signature big {{\n{body}\n}} }}
fn main() -> std::process::ExitCode {{ redmon::cli::run::<big::Sig>() }}
"""


def translated(rules: int, is_right: bool) -> str:
    """Every `use` swaps its arguments and takes a step more, so no rule has its namesake for its action."""
    groups = range(rules // 5)
    signature = program(rules, 1).split("\n}")[0].split("{", 2)[2]
    target = " ".join(
        f"sort S0 {{ {', '.join(f'bind{it}(S0.S0), call{it}(S0, S0, S0)' for it in groups)}, id(S0) }} "
        "judgment of0(in S0, out S0); rule id { id(T) ~> T } rule of_id { of0(T, A) --- of0(id(T), A) } congruence id;".split()
        + [f"rule b{it} {{ call{it}(U, bind{it}(x. T), V) ~> T{{x := U}} }} congruence bind{it}, call{it};" for it in groups]
        + [f"rule t{it} {{ of0(U, A) --- of0(call{it}(U, T, V), A) }}" for it in groups]
        + ["rule grow { id(T) ~> id(call0(T, T, id(T))) }"]
    )
    clauses = " ".join(f"use{it}(T, U, V) => id(call{it}({'U, T' if is_right else 'T, U'}, V));" for it in groups)
    return f"""redmon::reduction_signature! {{
signature big {{ {signature} }}
signature small {{ {target} }}
translation Swap: big -> small {{ {clauses} }}
}}
fn main() {{}}
"""


def seconds(crate: Path, source: str, command: list[str], passes: bool = True) -> float:
    (crate / "src/main.rs").write_text(source)
    environment = os.environ | {"CARGO_INCREMENTAL": "0", "CARGO_TARGET_DIR": str(CHECKOUT / "target/build-time")}
    start = time.perf_counter()
    outcome = subprocess.run(["cargo", *command, "--quiet"], cwd=crate, env=environment, capture_output=True, text=True)
    assert (outcome.returncode == 0) == passes, outcome.stderr
    return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        crate = Path(folder)
        (crate / "src").mkdir()
        manifest = f'[package]\nname = "big"\nedition = "2024"\n[dependencies]\nredmon = {{ path = "{CHECKOUT}" }}\n'
        (crate / "Cargo.toml").write_text(manifest)
        commands = [["check"], ["build", "--release"]]
        for command in commands:
            seconds(crate, program(10, 2), command)
        print("rules  sorts  check (s)  build --release (s)")
        for rules, sorts in [(10, 2), (100, 5), (300, 5)]:
            source = program(rules, sorts)
            check, build = (statistics.median(seconds(crate, source, command) for _ in range(3)) for command in commands)
            print(f"{rules:5}  {sorts:5}  {check:9.2f}  {build:19.2f}")
        right = translated(30, True)
        alone = "".join(line for line in right.splitlines(True) if not line.startswith("translation"))
        print("30 rules             check (s)")
        for name, source, passes in [("no translation", alone, True), ("a translation", right, True), ("a refusal", translated(30, False), False)]:
            print(f"{name:19}  {statistics.median(seconds(crate, source, ['check'], passes) for _ in range(3)):9.2f}")


if __name__ == "__main__":
    main()

"""Runs every `bench_*` function of every bench_*.py, each in a process of its own.

Each returns a `Result` or a list of them. A full run rewrites the table in docs/benchmarks.md;
with words as arguments, only the benchmarks whose names hold one of them run.
"""

import json
import os
import platform
import re
import subprocess
import sys
from dataclasses import asdict
from importlib import import_module
from pathlib import Path

HERE = Path(__file__).absolute().parent
PAGE = HERE.parents[1] / "docs/benchmarks.md"
HEADER = "| Task | Time | Peak memory | Peer | Peer's time | Ratio |\n|---|--:|--:|---|--:|--:|"
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def run_one(name):
    sys.path[:0] = [str(HERE.parents[1] / "workflow"), str(HERE.parent)]
    module, function = name.split(".")
    results = getattr(import_module(module), function)()
    rows = results if isinstance(results, list) else [results]
    print("\n" + json.dumps([asdict(row) for row in rows], default=float))


def duration(seconds):
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{float(f'{seconds:.3g}'):,g} s"


def table_row(task, seconds, peer, peer_seconds, megabytes, note):
    against = ["", ""]
    if peer_seconds:
        against = [duration(peer_seconds), f"{float(f'{peer_seconds / seconds:.3g}'):,g}×"]
    cells = [task + (f" ({note})" if note else ""), duration(seconds), f"{megabytes:,.0f} MB", peer]
    return "| " + " | ".join(cells + against) + " |"


def machine():
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = model[1] if model else platform.machine()
    return f"Measured on {processor}, {platform.system()}, Python {platform.python_version()}."


def main(words):
    names = [
        f"{file.stem}.{function}"
        for file in sorted(HERE.glob("bench_*.py"), key=lambda own: ("whole" not in own.stem, own))
        for function in re.findall(r"^def (bench_\w+)", file.read_text(), re.MULTILINE)
    ]
    environment = os.environ | ONE_THREAD | {"MNE_LOGGING_LEVEL": "ERROR"}
    lines = [HEADER]
    print(HEADER)
    for name in (name for name in names if not words or any(word in name for word in words)):
        command = [sys.executable, __file__, "--one", name]
        output = subprocess.check_output(command, env=environment, text=True)
        for row in json.loads(output.splitlines()[-1]):
            lines.append(table_row(**row))
            print(lines[-1], flush=True)
    if not words:
        before, _, after = re.split(r"<!-- /?table -->", PAGE.read_text(encoding="utf-8"))
        lines[1:] = sorted(lines[1:], key=lambda line: not line.startswith("| Whole run"))
        table = "\n".join(["<!-- table -->", *lines, "", machine(), "<!-- /table -->"])
        PAGE.write_text(before + table + after, encoding="utf-8")


if __name__ == "__main__":
    run_one(sys.argv[2]) if sys.argv[1:2] == ["--one"] else main(sys.argv[1:])

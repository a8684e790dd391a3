#!/usr/bin/env python3
"""Run the commands of the manual's pages as they are written, and hold their output against the page.

    manual.py [PAGE.md...]

With no page, it runs those that have commands to run. Each gets a fresh folder that looks like a clone, and one shell.
`python` is the one that runs this script, and needs gymnasium. scripts/tutorial.sh runs the testnet's tutorial.

In a block marked console, a line that starts with "$ " is a command, and the lines under it must be in its output,
together and in order. A line of "..." stands for any lines, and "..." within a line for any text. Blank lines and
the width of spaces do not count. A comment <!-- save NAME --> makes the next block a file.
"""
import os
import re
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGES = ["first-community.md", "peak-and-size.md", "meters.md", "controllers.md", "own-devices.md"]
# What the pages' commands read of a clone.
LINKED = ["go.mod", "go.sum", "examples", "internal", "planner", "scripts"]
ELISION = "..."
# The shell prints this line before each command, so that the output can be told apart.
MARK = "=== next command ==="
BLOCK = re.compile(
    r"(?:<!-- save (?P<name>\S+) -->\s*)?^```(?P<kind>\w*)\n(?P<text>.*?)^```$", re.MULTILINE | re.DOTALL
)


@dataclass
class Command:
    line: str
    shown: list[str] = field(default_factory=list)


def read_commands(page: str) -> list[Command]:
    commands = []
    for block in BLOCK.finditer(page):
        if block["name"]:
            commands.append(Command(f"printf %s {shlex.quote(block['text'])} > {shlex.quote(block['name'])}"))
        elif block["kind"] == "console":
            commands += read_console(block["text"])
    return commands


def read_console(text: str) -> list[Command]:
    commands: list[Command] = []
    for line in text.replace("\\\n", "").splitlines():
        if line.startswith("$ "):
            commands.append(Command(line.removeprefix("$ ")))
        else:
            commands[-1].shown.append(line)
    return commands


def squeezed(lines: list[str]) -> list[str]:
    return [" ".join(line.split()) for line in lines if line.strip()]


def is_shown_truly(shown: list[str], output: str) -> bool:
    pattern = ""
    for line in squeezed(shown):
        if line == ELISION:
            pattern += r"(?:.*\n)*?"
        else:
            pattern += ".*".join(re.escape(part) for part in line.split(ELISION)) + r"\n"
    printed = "".join(line + "\n" for line in squeezed(output.splitlines()))
    return re.search("^" + pattern, printed, re.MULTILINE) is not None


def run_in_clone(commands: list[Command], programs: str) -> subprocess.CompletedProcess[str]:
    script = "".join(f"echo '{MARK}'\n{command.line}\n" for command in commands)
    path = os.pathsep.join([programs, str(Path(sys.executable).parent), os.environ["PATH"]])
    with tempfile.TemporaryDirectory() as folder:
        for name in LINKED:
            Path(folder, name).symlink_to(ROOT / name)
        return subprocess.run(
            ["bash", "-e", "-c", script],
            cwd=folder,
            env={**os.environ, "PATH": path, "GRIDMOOT": str(ROOT)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )


def find_faults(commands: list[Command], programs: str) -> list[str]:
    if not commands:
        return ["the page has no commands"]
    shell = run_in_clone(commands, programs)
    outputs = shell.stdout.split(MARK + "\n")[1:]
    if shell.returncode != 0:
        return [f"$ {commands[len(outputs) - 1].line}\nends with {shell.returncode}:\n{outputs[-1]}"]
    return [
        f"$ {command.line}\nprints, unlike the page:\n{output}"
        for command, output in zip(commands, outputs, strict=True)
        if not is_shown_truly(command.shown, output)
    ]


def main(pages: list[Path]) -> int:
    status = 0
    with tempfile.TemporaryDirectory() as programs:
        subprocess.run(["go", "install", "./cmd/gridmoot"], cwd=ROOT, env={**os.environ, "GOBIN": programs}, check=True)
        for page in pages:
            commands = read_commands(page.read_text())
            faults = find_faults(commands, programs)
            print("FAILED" if faults else "ok", f"{page.name}: {len(commands)} commands", *faults, sep="  ", flush=True)
            if faults:
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main([Path(name) for name in sys.argv[1:]] or [ROOT / "docs" / name for name in PAGES]))

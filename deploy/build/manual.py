#!/usr/bin/env python3
"""Writes the man page or docs/commands.md from a binary's own --help, so that neither can drift from it."""

import argparse
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

EXIT_STATUS = [("0", "Done, with or without detections."), ("1", "Failed."), ("2", "Wrong usage or configuration.")]
FILES = [
    ("/etc/qmod/qmod.toml", "The configuration."),
    ("/boot/firmware/qmod.toml, /boot/qmod.toml", "Used in its place when present, so a card can be set up from a laptop."),
    ("/etc/qmod/cameras/NAME.toml", "The configuration of a further camera, which the unit qmod@NAME runs."),
    ("/etc/qmod/web.json", "The settings and the password's hash of the unit qmod-web, which 'qmod web enable' writes."),
    ("/var/lib/qmod", "Saved events, and the arm state."),
    ("/run/qmod/qmod.sock", "The running service's control socket, for root and the group qmod."),
]


@dataclass
class Command:
    name: str
    description: str
    usage: str
    parameters: list[tuple[str, str]]
    examples: list[str]


def read_sections(text: str) -> dict[str, list[str]]:
    sections: dict[str, list[str]] = {}
    lines: list[str] = []
    for line in text.splitlines():
        if re.fullmatch(r"[A-Z][\w ]*:", line):
            lines = sections.setdefault(line[:-1], [])
        elif line.strip():
            lines.append(line[2:].rstrip())
    return sections


def read_rows(lines: list[str]) -> list[tuple[str, str]]:
    """Splits two columns. A line that starts in the second continues the row above."""
    rows: list[tuple[str, str]] = []
    for line in lines:
        term, _, text = line.partition("  ")
        if not term:
            term, start = rows.pop()
            text = f"{start} {text.strip()}"
        rows.append((term, text.strip()))
    return rows


def read_commands(qmod: list[str], path: list[str]) -> Iterator[Command]:
    """The root, and below it each command that does something itself."""
    help_text = subprocess.run([*qmod, *path, "--help"], check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
    sections = read_sections(help_text)
    children = [term.split()[0].rstrip(",") for term, _ in read_rows(sections.get("Commands", []))]
    parameters = [row for row in read_rows(sections.get("Arguments", []) + sections["Options"]) if "--help" not in row[0]]
    if not path or parameters or not children:
        yield Command(
            " ".join(["qmod", *path]), " ".join(sections["Description"]), sections["Usage"][0], parameters, sections.get("Examples", [])
        )
    for child in children:
        yield from read_commands(qmod, [*path, child])


def roff(text: str) -> str:
    text = text.replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq")
    return r"\&" + "".join(letter if letter.isascii() else rf"\[u{ord(letter):04X}]" for letter in text)


def roff_list(rows: list[tuple[str, str]]) -> Iterator[str]:
    for term, text in rows:
        yield from (".TP", rf"\fB{roff(term)}\fR", roff(text))


def man_page(root: Command, commands: list[Command], date: str) -> Iterator[str]:
    yield from (f'.TH QMOD 1 {date} qmod "User Commands"', ".nh", ".ad l", ".SH NAME", r"qmod \- quickest moving object detector")
    yield from (".SH SYNOPSIS", roff(root.usage), ".SH DESCRIPTION", roff(root.description))
    yield from (roff("The unit qmod.service runs it from boot. Every command takes --help."), ".SH OPTIONS")
    yield from roff_list(root.parameters)
    yield ".SH COMMANDS"
    for command in commands:
        yield from (f'.SS "{roff(command.usage)}"', roff(command.description), *roff_list(command.parameters))
        for example in command.examples:
            yield from (".PP", roff(f"$ {example}"))
    yield from (".SH EXIT STATUS", *roff_list(EXIT_STATUS), ".SH FILES", *roff_list(FILES))
    yield from (".SH SEE ALSO", "The manual in /usr/share/doc/qmod/docs.")


def markdown_text(text: str) -> str:
    return re.sub(r"([|*<\[])", r"\\\1", text)


def markdown_table(heading: str, rows: list[tuple[str, str]]) -> Iterator[str]:
    if rows:
        yield from ("", f"| {heading} | Meaning |", "|---|---|")
    for term, text in rows:
        code = term.replace("|", r"\|")
        yield f"| `{code}` | {markdown_text(text)} |"


def markdown(commands: list[Command]) -> Iterator[str]:
    yield from ("# Commands", "", "<!-- Written by ./build.sh manual from the binary's --help. Change the help, not this page. -->", "")
    yield "Every command takes `--help`, and `man qmod` has this page. Commands that reach the service, its configuration"
    yield "or its events need `sudo`, or membership of the group `qmod`."
    yield from ("", "| Command | What it does |", "|---|---|")
    for command in commands:
        yield f"| [`{command.name}`](#{command.name.replace(' ', '-')}) | {markdown_text(command.description.split('. ')[0].rstrip('.'))}. |"
    yield from markdown_table("Exit status", EXIT_STATUS)
    for command in commands:
        yield from ("", f"## {command.name}", "", markdown_text(command.description), "", f"    {command.usage}")
        yield from markdown_table("Parameter", command.parameters)
        if command.examples:
            yield from ("", "```sh", *command.examples, "```")


def undocumented(commands: list[Command], page: str) -> Iterator[str]:
    """Only names are compared, so that rewording the help does not fail a build."""
    parts = {part.partition("\n")[0]: part for part in page.split("\n## ")}
    for command in commands:
        if command.name not in parts:
            yield command.name
            continue
        for term, _ in command.parameters:
            if f"`{term.split()[0]}" not in parts[command.name]:
                yield f"{command.name} {term}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    output = parser.add_mutually_exclusive_group(required=True)
    output.add_argument("--man", metavar="DATE", help="print the man page, with this date")
    output.add_argument("--markdown", action="store_true", help="print docs/commands.md")
    output.add_argument("--check", metavar="PAGE", type=Path, help="fail if the page lacks a command or an option")
    parser.add_argument("qmod", nargs=argparse.REMAINDER, help="the command that runs qmod")
    arguments = parser.parse_args()

    root, *commands = read_commands(arguments.qmod, [])
    if arguments.check:
        if missing := list(undocumented(commands, arguments.check.read_text(encoding="utf-8"))):
            sys.exit(f"{arguments.check} lacks {', '.join(missing)}. Run ./build.sh manual.")
    else:
        lines = man_page(root, commands, arguments.man) if arguments.man else markdown(commands)
        sys.stdout.buffer.write("".join(f"{line}\n" for line in lines).encode())


if __name__ == "__main__":
    main()

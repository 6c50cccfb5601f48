"""Finds and runs the two programs. No run outlives its call."""

import os
import re
import signal
import subprocess
import sysconfig
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ._errors import Error

BAD_INPUT, STOPPED = 2, 3
_PROGRESS = re.compile(r"mrcf: ([\d.]+) s: (?:best (\d+))?(?:, )?(?:bound (\d+))?")
#: Hears the seconds, the best cost and the bound.
Listener = Callable[[float, int | None, int], None]


@dataclass
class Run:
    status: int
    output: bytes
    #: What standard error said, without the program's name and the progress.
    messages: list[str]

    def fault(self, program: str) -> str:
        return self.messages[-1] if self.messages else f"{program} ended with status {self.status}"


@cache
def locate(program: str) -> Path:
    """The program that came with this package, or the one in the folder `MRCF_BIN`."""
    name = program + (".exe" if os.name == "nt" else "")
    # pip puts programs beside the package, or beside a folder that is up to three above it.
    above = Path(__file__).parents[1:5]
    folders = [folder / scripts for folder in above for scripts in ("bin", "Scripts")]
    folders.append(Path(sysconfig.get_path("scripts")))
    if chosen := os.environ.get("MRCF_BIN"):
        folders = [Path(chosen).absolute()]
    for folder in folders:
        if (folder / name).is_file():
            return folder / name
    raise Error(f"there is no {name} in {folders[-1]}; install the package again, or set MRCF_BIN")


def run(program: str, arguments: Sequence[str], listener: Listener | None = None) -> Run:
    """Ctrl-C asks the program to stop. It is raised again unless that is why the program ended."""
    messages: list[str] = []
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(
            [locate(program), *arguments],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.PIPE,
            env={**os.environ, "MRCF_PARENT": str(os.getpid())},
            encoding="utf-8",
            errors="replace",
        )
        with process:
            try:
                try:
                    _listen(process, messages, listener)
                except KeyboardInterrupt:
                    # A Windows console has told the program already, and nothing else can.
                    if os.name != "nt":
                        process.send_signal(signal.SIGINT)
                    _listen(process, messages, None)
                    if process.returncode != STOPPED:
                        raise
            finally:
                process.kill()
                process.wait()
        output.seek(0)
        return Run(process.returncode, output.read(), messages)


def _listen(process: subprocess.Popen[str], messages: list[str], listener: Listener | None) -> None:
    for line in process.stderr or ():
        text = line.rstrip()
        if progress := _PROGRESS.match(text):
            seconds, cost, bound = progress.groups()
            if listener:
                listener(float(seconds), int(cost) if cost else None, int(bound or 0))
        elif start := re.match(r"mrcf(-verify)?: |error: |(?=technique  )", text):
            messages.append(text[start.end() :])
        elif messages:
            messages[-1] += "\n" + text
        else:
            messages.append(text)
    process.wait()

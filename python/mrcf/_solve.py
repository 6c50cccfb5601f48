"""One call: write the question, run the solver and perhaps the verifier, and read the answer."""

import contextlib
import numbers
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Unpack

from . import _process, _question, _writing
from ._amounts import unscaled
from ._answer import Answer, Progress, Status
from ._command import Command, plain_arguments
from ._errors import QUIET, Error, InputError, VerificationError, suggestion, warn
from ._messages import Translator
from ._options import FileOptions, Options
from ._reply import Reply
from ._sources import File, Scaling, Source, open_source
from ._verify import NoVerdict, Verdict, verify

SYNONYMS = {"color": "colour", "colour_column": "colour", "weight_column": "weight"}
SYNONYMS["verbose"] = "progress"


def solve(graph: Any, **options: Unpack[Options]) -> Answer:
    """Finds a cheapest factor, tour, trip or walk, and proves it.

    `graph` is a networkx graph of any type, a pandas table of edges, an array of points, or the
    path of a file. The keywords are the long options of `mrcf solve`, with underscores and Python
    values: see `Options`. Without any, every node must have two chosen edges.

    A limit or Ctrl-C ends the run with the best answer so far. Bad input raises `InputError`, and
    with `verify=True` an answer that `mrcf-verify` rejects raises `VerificationError`.
    """
    silence = QUIET.set(bool(options.get("quiet")))
    try:
        return _solve(graph, _settled(dict(options)))
    finally:
        QUIET.reset(silence)


def _settled(given: dict[str, Any]) -> dict[str, Any]:
    """The options that have a value, each under one name."""
    options = {}
    for keyword, value in given.items():
        if keyword not in Options.__optional_keys__:
            hint = suggestion(keyword, Options.__optional_keys__)
            raise TypeError(f"solve() got an unexpected keyword argument {keyword!r}{hint}")
        if value is not None and keyword != "quiet":
            if (name := SYNONYMS.get(keyword, keyword)) in options:
                raise TypeError(f"solve() got {name!r} twice, once as {keyword!r}")
            options[name] = value
    if isinstance(options.get("trip"), Iterator):
        options["trip"] = tuple(options["trip"])
    scale = options.get("scale", 1)
    if not isinstance(scale, numbers.Real) or not 1 <= float(scale) < 2**64 or scale % 1:
        raise InputError(f"scale must be a whole number from 1, not {scale!r}")
    return options


def _solve(graph: Any, options: dict[str, Any]) -> Answer:
    scaling = Scaling(int(options.pop("scale", 0)), bool(options.pop("round", False)))
    progress, verifies = options.pop("progress", False), options.pop("verify", False)
    saved, certificate = options.pop("save_instance", None), options.pop("certificate", None)
    source = open_source(graph, options)
    if not isinstance(source, File):
        if unfit := options.keys() & FileOptions.__optional_keys__:
            raise InputError(f"{min(unfit)} applies only if the graph is a path")
        if certificate and not saved:
            raise InputError("a certificate needs save_instance, the file to verify it against")
    command = _question.build(source, options)
    with tempfile.TemporaryDirectory(prefix="mrcf-") as name:
        folder, instance = Path(name), saved
        if verifies and not certificate:
            instance, certificate = saved or folder / "instance", folder / "certificate"
        for keyword, path in (("save_instance", instance), ("certificate", certificate)):
            command.arguments += plain_arguments(keyword, path) if path else []
        earlier = saved and _version(saved)
        run, scale = _run(source, command, folder, scaling, progress)
        answer = _hear(run, Translator(source, command, folder, scale), options)
        if saved and not isinstance(source, File) and _version(saved) != earlier:
            has_own_colours = "random_colours" not in options
            _writing.add_names(Path(saved).resolve(), source.sketch, has_own_colours)
        if verifies and not any("no certificate" in message for message in run.messages):
            answer.verified = _agrees(answer._reply, instance or graph, certificate, options)
    return answer


def _version(path: Any) -> tuple[int, int] | None:
    """Tells whether a file was written. A run that is stopped early leaves the old one."""
    return (os.stat(path).st_ino, os.stat(path).st_mtime_ns) if os.path.isfile(path) else None


def _run(
    source: Source, command: Command, folder: Path, scaling: Scaling, progress: Any
) -> tuple[_process.Run, int]:
    arguments, scale = source.prepare(folder, command, scaling)
    with _listener(progress, scale) as listener:
        run = _process.run(
            "mrcf", ["solve", "--json", *["-v"] * bool(progress), *arguments], listener
        )
    # Only the program knows the decimals in a file. It has tried the scale that it advises.
    advice = re.search(r"; try(?= --)(?: --scale (\d+))?( --round)?", run.fault("mrcf"))
    if run.status == _process.BAD_INPUT and advice and not scaling.scale:
        advised = Scaling(int(advice[1] or scale), bool(advice[2]) or "--round" in arguments)
        return _run(source, command, folder, advised, progress)
    return run, scale


@contextlib.contextmanager
def _listener(progress: Any, scale: int) -> Iterator[_process.Listener | None]:
    line = _Line()
    hear: Callable[[Progress], object] = progress if callable(progress) else line.show

    def listen(seconds: float, cost: int | None, bound: int) -> None:
        hear(Progress(seconds, cost and unscaled(cost, scale), unscaled(bound, scale)))

    try:
        yield listen if progress else None
    finally:
        line.end()


class _Line:
    """The latest progress on standard error, in one line that a terminal or a notebook redraws."""

    def __init__(self) -> None:
        self.width = 0

    def show(self, progress: Progress) -> None:
        text = f"mrcf: {progress}"
        self.width = max(self.width, len(text))
        print(f"\r{text:{self.width}}", end="", file=sys.stderr, flush=True)

    def end(self) -> None:
        if self.width:
            print(file=sys.stderr)


def _hear(run: _process.Run, translate: Translator, options: dict[str, Any]) -> Answer:
    """Warns, raises, or makes the answer."""
    source, scale = translate.source, translate.scale
    has_failed = run.status not in (0, _process.STOPPED) or not run.output
    notes, stopped, stats = [], None, None
    for message in run.messages[: -1 if has_failed else None]:
        if message.startswith("warning: "):
            translate.warn(message.removeprefix("warning: "))
        elif message.startswith("stopped: "):
            stopped = translate(message.removeprefix("stopped: "))
        elif message.startswith("technique  "):
            stats = message
        elif ": read as " not in message:
            notes.append(translate(message))
    if has_failed:
        # The command line's usage follows a blank line.
        fault = translate(run.fault("mrcf").split("\n\n")[0])
        raise (InputError if run.status == _process.BAD_INPUT else Error)(fault)
    reply = Reply(run.output)
    stops = translate.command.tables.get("visit_file")
    return Answer(
        status=Status(reply.status),
        cost=reply.cost and unscaled(reply.cost, scale),
        bound=reply.bound and unscaled(reply.bound, scale),
        scale=scale,
        stopped=stopped,
        notes=notes,
        stats=stats,
        _source=source,
        _reply=reply,
        _trip=list(options.get("trip", ())),
        _stops=stops.keys if stops else [],
    )


def _agrees(reply: Reply, instance: Any, certificate: Any, options: dict[str, Any]) -> bool:
    """False if the verifier was stopped. The answer is worth keeping then."""
    limits: dict[str, Any] = {name: options.get(name) for name in ("memory_limit", "threads")}
    try:
        verdict = verify(instance, certificate, **limits)
    except NoVerdict as stop:
        warn(f"the answer is not verified: {stop}")
        return False
    except VerificationError as fault:
        cause = str(fault).removeprefix(f"{Path(certificate).parent}{os.sep}")
        raise VerificationError(f"mrcf-verify rejects the answer: {cause}") from None
    claim = Verdict(Status(reply.status), reply.cost, reply.bound)
    if verdict != claim:
        raise VerificationError(f"mrcf claims {claim}, but its certificate proves {verdict}")
    return True

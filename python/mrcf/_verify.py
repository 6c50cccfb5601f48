"""Runs `mrcf-verify`, which shares no code with the solver."""

import os
from dataclasses import dataclass

from . import _process
from ._answer import Status
from ._command import in_keywords, plain_arguments
from ._errors import Error, InputError, VerificationError


class NoVerdict(Error):
    """The verifier met a limit, or was interrupted."""


@dataclass(frozen=True)
class Verdict:
    """What a certificate proves. Amounts are in the instance's unit, which is the scaled one."""

    status: Status
    cost: int | None
    bound: int | None


def verify(
    instance: str | os.PathLike[str],
    certificate: str | os.PathLike[str],
    *,
    witness_only: bool = False,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    threads: int | None = None,
) -> Verdict:
    """Checks the files that `solve` wrote for `save_instance` and `certificate`.

    Raises `VerificationError` if the certificate is rejected, and `Error` if a limit is reached.
    """
    limits = dict(time_limit=time_limit, memory_limit=memory_limit, threads=threads)
    arguments = plain_arguments("witness_only", witness_only)
    for keyword, value in limits.items():
        arguments += plain_arguments(keyword, value) if value is not None else []
    paths = [os.path.abspath(path) for path in (instance, certificate)]
    run = _process.run("mrcf-verify", arguments + paths)
    lines = run.output.decode(errors="replace").splitlines()
    if lines[:1] == ["s REJECTED"]:
        raise VerificationError(" ".join(line.removeprefix("c ") for line in lines[1:]))
    if run.status:
        kind = {_process.BAD_INPUT: InputError, _process.STOPPED: NoVerdict}.get(run.status, Error)
        raise kind(in_keywords(run.fault("mrcf-verify")))
    word, *amounts = lines[0].removeprefix("s VERIFIED ").split()
    numbers = list(map(int, amounts))
    status = Status({"BOUNDS": "FEASIBLE", "BOUND": "UNKNOWN"}.get(word, word))
    cost = numbers[-1] if numbers and word != "BOUND" else None
    return Verdict(status, cost, numbers[0] if word in ("OPTIMAL", "BOUNDS", "BOUND") else None)

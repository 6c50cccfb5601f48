"""Exact, certified routes and factors under change and turn costs.

    answer = mrcf.solve(graph, colour="line", change_cost=5, trip=("Harbour", "Airport"))

The package hands the caller's objects to the programs `mrcf` and `mrcf-verify` as files, and puts
what they print back into the caller's terms. It solves and checks nothing itself.
"""

from ._answer import Answer, Progress, Status
from ._errors import Error, InputError, MrcfWarning, VerificationError
from ._options import Options
from ._solve import solve
from ._verify import Verdict, verify

__all__ = [
    "Answer",
    "Error",
    "InputError",
    "MrcfWarning",
    "Options",
    "Progress",
    "Status",
    "Verdict",
    "VerificationError",
    "solve",
    "verify",
]

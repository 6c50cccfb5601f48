"""The real VeriPB checks what `mrcf solve --veripb` writes. tests/veripb.rs has the small cases."""

import re
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "formats" / "examples"
CHECK = "veripb --force-checked-deletion out.opb out.pbp"


def number(keyword, answer):
    found = re.search(rf"^{keyword} (\d+)$", answer, re.MULTILINE)
    return found[1] if found else "INF"


@pytest.mark.parametrize(
    "source",
    [
        f"cat {EXAMPLES}/freight.mrcf",
        f"cat {EXAMPLES}/streets.mrcf",
        f"cat {EXAMPLES}/detour.mrcf",
        f"cat {EXAMPLES}/three-triangles.mrcf",
        "mrcf generate grid 8 8 --seed 1",
        "mrcf generate complete 10 --colours 8 --seed 2",
        "mrcf generate regular 20 5 -r 3 --weights 0..9 --seed 3",
        "mrcf generate regular 30 4 --degrees '0:6 2' --seed 4",
    ],
)
def test_veripb_concludes_the_optimum_of_an_ordinary_run(shell, source):
    optimum = number("o", shell(f"{source} > in.mrcf && mrcf solve in.mrcf").stdout)
    shell("mrcf solve in.mrcf --veripb out --certificate cert && mrcf-verify in.mrcf cert")
    assert f"s VERIFIED BOUNDS {optimum} <= obj <= {optimum}\n" in shell(CHECK).stdout


def test_a_proof_does_not_serve_a_model_with_a_cheaper_solution(shell):
    shell(f"mrcf solve {EXAMPLES}/triangles.mrcf --veripb out && {CHECK}")
    shell("sed -i '/^sol/d; s/^\\(conclusion.*\\) 1;/\\1 INF;/' out.pbp")
    assert "s VERIFIED BOUNDS 1 <= obj <= INF\n" in shell(CHECK).stdout
    shell("sed -i '/^min/s/+1 x8//' out.opb")
    assert "VERIFIED" not in shell(f"! {CHECK}").stdout


def test_a_stopped_run_proves_its_bounds(shell):
    shell("mrcf generate regular 200 6 --colours 8 > in.mrcf")
    answer = shell("mrcf solve in.mrcf --veripb out --time-limit 0.5", status=3).stdout
    bounds = f"{number('b', answer)} <= obj <= {number('o', answer)}"
    assert f"s VERIFIED BOUNDS {bounds}\n" in shell(CHECK).stdout


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"mrcf solve {EXAMPLES}/one-route.mrcf --veripb out", "connected"),
        ("mrcf generate complete 60 -r 20 | mrcf solve - --veripb out", "too large"),
        (f"mrcf solve {EXAMPLES}/prism.mrcf --veripb out --certificate out.pbp", "share"),
        (f"mrcf solve {EXAMPLES}/prism.mrcf --veripb out --tables dense", "cannot be used with"),
        (f"mrcf solve {EXAMPLES}/prism.mrcf --veripb -", "two files"),
    ],
)
def test_a_refusal_comes_before_solving(shell, tmp_path, line, cause):
    ended = shell(line, status=2)
    assert cause in ended.stderr and not ended.stdout and not list(tmp_path.iterdir())

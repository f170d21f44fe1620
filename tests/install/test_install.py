"""The package works outside the checkout, from a wheel and from a git URL.

Run by `make test-install`. It needs git, and a package index for the dependencies.
The git URL installs what is committed; the wheel is built from the working tree.
"""

import csv
import io
import json
import os
import subprocess
import sys
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAPERS = (
    "salvage-credit",
    "inflation-credit",
    "ramp-credit",
    "ramp-holding",
    "ramp-production",
)


def run(*command, cwd, code=0):
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(
        command, cwd=cwd, env=env, capture_output=True, encoding="utf-8", check=False
    )
    assert done.returncode == code, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module", params=["wheel", "git"])
def installed(request, tmp_path_factory):
    """Return a function that runs a program of a fresh environment, in its folder."""
    home = tmp_path_factory.mktemp(request.param)
    assert ROOT not in home.resolve().parents
    source = f"git+{ROOT.as_uri()}"
    if request.param == "wheel":
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, cwd=home)
        (source,) = home.glob("eoqlib-*.whl")
    venv.create(home / "env", with_pip=True)
    programs = home / "env" / ("Scripts" if os.name == "nt" else "bin")

    def call(program, *arguments, code=0):
        return run(programs / program, *arguments, cwd=home, code=code)

    call("python", "-m", "pip", "install", "-c", ROOT / "constraints.txt", source)
    call.home = home
    return call


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_solve(installed):
    (installed.home / "items.csv").write_text(installed("eoq", "sample"), "utf-8")
    rows = table(installed("eoq", "solve", "items.csv"))
    assert {row["status"] for row in rows} == {"ok"}
    # The first item is the classical EOQ, √(2 × 50 × 1200 / 3).
    assert float(rows[0]["order_quantity"]) == pytest.approx(200)
    assert table(installed("python", "-m", "eoqlib", "solve", "items.csv")) == rows
    installed("eoq", "solve", "items.csv", "-o", "orders.xlsx")
    assert (installed.home / "orders.xlsx").read_bytes().startswith(b"PK")


def test_check(installed):
    sample = installed("eoq", "sample", "check")
    (installed.home / "paper.csv").write_text(sample, "utf-8")
    lines = table(installed("eoq", "check", "paper.csv", code=1))
    wrong = {line["item"] for line in lines if line["agrees"] != "True"}
    assert wrong == {"Decay to first order"}


def test_the_library_is_the_installed_one(installed):
    script = "from eoqlib import __file__, check_table, solve_table; print(__file__)"
    location = Path(installed("python", "-c", script).strip())
    assert installed.home.resolve() in location.resolve().parents


@pytest.mark.parametrize("paper", PAPERS)
def test_printed_values(installed, paper):
    script = f"import eoqlib; print(len(eoqlib.printed_values({paper!r})))"
    source = ROOT / "eoqlib" / "data" / "papers" / f"{paper}.csv"
    expected = len(table(source.read_text("utf-8")))
    assert int(installed("python", "-c", script)) == expected > 0


def test_no_tool_of_the_book_comes_along(installed):
    listing = json.loads(installed("python", "-m", "pip", "list", "--format=json"))
    names = [package["name"].lower() for package in listing]
    tools = ("jupyter", "sphinx", "ipython", "ipykernel", "nb", "matplotlib", "scipy")
    assert "eoqlib" in names
    assert [name for name in names if name.startswith(tools)] == []

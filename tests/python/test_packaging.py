"""The installs are tested unoptimised, so the profile that users' wheels get is checked here."""

from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]


def test_the_wheel_is_optimised_and_can_unwind_for_ctrl_c():
    tomllib = pytest.importorskip("tomllib", reason="it came with Python 3.11")
    profile = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())["tool"]["maturin"]["profile"]
    settings = tomllib.loads((REPOSITORY / "Cargo.toml").read_text())["profile"][profile]
    assert (settings["inherits"], settings["panic"]) == ("release", "unwind")

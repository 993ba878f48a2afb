import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import ftdsl


@pytest.fixture(scope="session")
def scram():
    """Gives SCRAM's exact probability for each top of some files, to its six digits."""
    if not shutil.which("scram"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("scram is not installed")

    def run(*arguments):
        command = [
            "scram",
            "--bdd",
            "--probability",
            "true",
            "--ccf",
            "true",
            "-l",
            "1",
            *map(str, arguments),
        ]
        ran = subprocess.run(command, capture_output=True, text=True)
        assert ran.returncode == 0, ran.stderr
        found = re.findall(r'<sum-of-products name="([^"]*)"[^>]* probability="([^"]*)"', ran.stdout)
        return {name: float(value) for name, value in found}

    return run


@pytest.fixture(scope="session")
def crisp():
    """Gives ftdsl's probability for each top of a model, at α = 1."""

    def run(model):
        nodes = ftdsl.analyze(model, alphas=2).nodes
        return {top: float(nodes[top].lower[-1]) for top in model.tops}

    return run


@pytest.fixture
def save(tmp_path):
    def write(name, text):
        path = Path(tmp_path, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return write

import os
from pathlib import Path

import pytest

os.environ.setdefault("OMP_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def shared():
    """The folder of real third-party files beside the checkout. Tests that read it skip without it."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "files").is_dir():
        pytest.skip("the folder of third-party sample files is absent")
    return folder


@pytest.fixture
def case_file(tmp_path):
    """The plain case, in a file."""
    from helpers import PLAIN

    path = tmp_path / "plain.toml"
    path.write_text(PLAIN, encoding="utf-8")
    return path


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command in this process, in a new folder. Gives its status, stdout and stderr."""
    from glassfem.cli import main

    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return run

"""A screen for Wine, and a folder with an awkward name."""

import shutil
from collections.abc import Iterator
from pathlib import Path

import desktop
import pytest
from reference import FIXTURES
from wine import AWKWARD_NAME


@pytest.fixture(scope="session", autouse=True)
def screen() -> Iterator[None]:
    """For every test, since Wine keeps the first screen that it sees."""
    with desktop.x_server() as display, pytest.MonkeyPatch.context() as patch:
        patch.setenv("DISPLAY", display)
        with desktop.window_manager():
            yield


@pytest.fixture
def folder(tmp_path: Path) -> Path:
    """Holds `tête.sofa` and `eq ü.txt`."""
    folder = tmp_path / AWKWARD_NAME
    folder.mkdir()
    shutil.copy(FIXTURES / "toy-head.sofa", folder / "tête.sofa")
    shutil.copy(FIXTURES / "toy-eq.txt", folder / "eq ü.txt")
    return folder

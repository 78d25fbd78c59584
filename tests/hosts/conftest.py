"""What `cargo xtask hosts` hands to these tests."""

import os
from collections.abc import Iterator
from pathlib import Path

import desktop
import pytest


@pytest.fixture(scope="session")
def vst3() -> Path:
    """The VST3 bundle under test."""
    return Path(os.environ["AURICLE_VST3"])


@pytest.fixture(scope="session")
def screen(tmp_path_factory: pytest.TempPathFactory) -> Iterator[None]:
    """An X server of our own, and a home for the editor's list of recent files."""
    with desktop.x_server() as display, pytest.MonkeyPatch.context() as patch:
        patch.setenv("DISPLAY", display)
        patch.setenv("XDG_CONFIG_HOME", str(tmp_path_factory.mktemp("config")))
        yield

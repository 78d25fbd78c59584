"""Starting what `cargo xtask windows` has built."""

import os
import subprocess
from pathlib import Path, PureWindowsPath

# Spaces, brackets, and letters from outside any one code page.
AWKWARD_NAME = "Köpfe [2] 頭 é"


def product(name: str) -> Path:
    return Path(os.environ["AURICLE_WINDOWS_PRODUCTS"], name)


def windows_path(path: Path) -> str:
    """With a drive and backslashes."""
    return str(PureWindowsPath("Z:", path))


def run(program: object, *arguments: object, cwd: Path | None = None) -> str:
    command = [os.environ["AURICLE_WINE"], str(program), *map(str, arguments)]
    result = subprocess.run(
        command, check=False, cwd=cwd, capture_output=True, encoding="utf-8", timeout=600
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


def wait_until_ended() -> None:
    """Wine ends soon after its last program."""
    subprocess.run([os.environ["AURICLE_WINE_SERVER"], "-w"], check=True, timeout=120)


def on_windows(plugin_format: str, folder: Path | None = None) -> list[str]:
    """The command for the scripted host."""
    bundle = Path(folder or os.environ["AURICLE_WINDOWS_BUNDLES"], f"Auricle.{plugin_format}")
    host = product("scripted-host.exe")
    return [os.environ["AURICLE_WINE"], str(host), plugin_format, windows_path(bundle)]

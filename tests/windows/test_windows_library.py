"""The C example, linked against each system's library."""

import os
import subprocess
from pathlib import Path

import soundfile
import wine
from reference import NULL_DB, error_db

pytest_plugins = ["wine_fixtures"]

CAPI = Path(__file__).parents[2] / "capi"


def compile_example(compiler, library_folder, program):
    sources = [CAPI / "examples/game.c", "-I", CAPI / "include"]
    libraries = ["-L", library_folder, "-lauricle_capi", "-lm"]
    subprocess.run([compiler, "-Wall", "-Werror", *sources, *libraries, "-o", program], check=True)


def test_the_example_sounds_as_on_linux(folder, monkeypatch):
    linux = Path(os.environ["AURICLE_BIN"]).parent
    compile_example("cc", linux, folder / "game")
    subprocess.run([folder / "game"], cwd=folder, env={"LD_LIBRARY_PATH": linux}, check=True)
    expected = soundfile.read(folder / "game.wav", dtype="float32")[0].T
    (folder / "game.wav").unlink()

    windows = wine.product("auricle_capi.dll").parent
    compile_example("x86_64-w64-mingw32-gcc", windows, folder / "game.exe")
    monkeypatch.setenv("WINEPATH", wine.windows_path(windows))
    wine.run(folder / "game.exe", cwd=folder)
    null_db = error_db(soundfile.read(folder / "game.wav", dtype="float32")[0].T, expected)
    print(f"{null_db:.0f} dB")
    assert null_db < NULL_DB

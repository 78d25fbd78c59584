"""The VST3 in Ardour, in real time on its dummy backend: N channels in and two out."""

import os
import shutil
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from reference import ANGLES_DEG, NULL_DB, RATE_HZ, TURNED, error_db, noise, recording, rendered

HERE = Path(__file__).parent
PERIOD_FRAMES = 1024


@pytest.fixture(scope="module")
def ardour(vst3, tmp_path_factory):
    """The command that runs a script, its environment, and its folder of Lua plugins."""
    library = max(Path("/usr/lib").glob("ardour[0-9]*"))
    home = tmp_path_factory.mktemp("home")
    environment = {"HOME": str(home), "PATH": os.environ["PATH"], "LD_LIBRARY_PATH": str(library)}
    bundle = shutil.copytree(vst3, home / ".vst3" / vst3.name)
    subprocess.run([library / "ardour-vst3-scanner", "-f", bundle], env=environment, check=True)
    scripts = home / ".config" / library.name / "scripts"
    scripts.mkdir(parents=True)
    return f"{library.name}-lua", environment, scripts


def aligned(found, expected):
    """The recorder starts at some point of the loop, the same for both ears."""
    spectra = np.fft.rfft(found) * np.conj(np.fft.rfft(expected))
    correlation = np.fft.irfft(spectra.sum(axis=0), found.shape[1])
    return np.roll(found, -np.argmax(correlation), axis=1)


def play_until(is_there, ardour, folder, channels, loop, values):
    """Plays `loop` on a bus until `is_there` holds of Ardour's Normalisation and of the ears."""
    command, environment, scripts = ardour
    for role, records, kept in [("player", "false", len(loop)), ("recorder", "true", 2)]:
        declaration = f'ardour {{ ["type"] = "dsp", name = "Loop {role}" }}\n'
        constants = f"CHANNELS, PERIOD, RECORDS = {kept}, {loop.shape[1]}, {records}\n"
        body = (HERE / "ardour_loop.lua").read_text()
        (scripts / f"{role}.lua").write_text(declaration + constants + body)
    np.savetxt(folder / "loop.txt", loop.ravel(), fmt="%.9g")
    arguments = [folder, channels, loop.shape[1], *(x for pair in values.items() for x in pair)]
    script = [command, "--", HERE / "ardour_session.lua", *map(str, arguments)]
    deadline_s = time.monotonic() + 240
    with subprocess.Popen(script, env=environment, stdout=subprocess.PIPE, text=True) as session:
        try:
            for line in session.stdout:
                if not line.startswith("ears "):
                    print(line, end="")
                    continue
                numbers = np.array(line.split()[1:], dtype=np.float32)
                if is_there(numbers[0], numbers[1:].reshape(2, -1)):
                    return
                if time.monotonic() > deadline_s:
                    break
        finally:
            session.kill()
    pytest.fail("it never came to null")


@pytest.mark.parametrize("channels", [4, 16, 25, 49, 64])
def test_every_width_comes_to_null_against_the_command(ardour, channels, tmp_path):
    loop = noise(channels, PERIOD_FRAMES)
    expected = rendered(np.tile(loop, 2), "--method=magls", *TURNED)[:, PERIOD_FRAMES:]
    values = {"Method": 1} | {axis.title(): degrees for axis, degrees in ANGLES_DEG.items()}

    def nulls(_, ears):
        return error_db(aligned(ears, expected), expected) < NULL_DB

    play_until(nulls, ardour, tmp_path, channels, loop, values)


def test_a_new_instance_on_a_wide_bus_comes_to_play_a_recording_rightly(ardour, tmp_path):
    loop = recording()
    expected = rendered(np.tile(loop, 2), norm="sn3d")[:, loop.shape[1] :]

    def nulls(normalisation, ears):
        last_second = np.s_[:, -RATE_HZ:]
        error = error_db(aligned(ears, expected)[last_second], expected[last_second])
        return error < NULL_DB and normalisation == 1

    play_until(nulls, ardour, tmp_path, 36, loop, {})

"""The VST3 in Ardour, in real time on its dummy backend: N channels in and two out."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from reference import ANGLES_DEG, NULL_DB, TURNED, error_db, noise, rendered

HERE = Path(__file__).parent
PERIOD_FRAMES = 1024


@pytest.fixture(scope="module")
def ardour(vst3, tmp_path_factory):
    """The command that runs a script, and an environment in which Ardour knows our plugins."""
    library = max(Path("/usr/lib").glob("ardour[0-9]*"))
    home = tmp_path_factory.mktemp("home")
    environment = {"HOME": str(home), "PATH": os.environ["PATH"], "LD_LIBRARY_PATH": str(library)}
    bundle = shutil.copytree(vst3, home / ".vst3" / vst3.name)
    subprocess.run([library / "ardour-vst3-scanner", "-f", bundle], env=environment, check=True)
    scripts = home / ".config" / library.name / "scripts"
    scripts.mkdir(parents=True)
    for role, records in [("player", "false"), ("recorder", "true")]:
        declaration = f'ardour {{ ["type"] = "dsp", name = "Loop {role}" }}\n'
        constants = f"PERIOD, RECORDS = {PERIOD_FRAMES}, {records}\n"
        body = (HERE / "ardour_loop.lua").read_text()
        (scripts / f"{role}.lua").write_text(declaration + constants + body)
    return f"{library.name}-lua", environment


def loop_error_db(found, expected):
    """The recorder starts at some point of the loop, the same for both ears."""
    spectra = np.fft.rfft(found) * np.conj(np.fft.rfft(expected))
    shift = np.argmax(np.fft.irfft(spectra.sum(axis=0)))
    return error_db(np.roll(found, -shift, axis=1), expected)


@pytest.mark.parametrize("channels", [4, 16, 25, 49, 64])
def test_every_width_comes_to_null_against_the_command(ardour, channels, tmp_path):
    command, environment = ardour
    loop = noise(channels, PERIOD_FRAMES)
    expected = rendered(np.tile(loop, 2), "--method=magls", *TURNED)[:, PERIOD_FRAMES:]
    np.savetxt(tmp_path / "loop.txt", loop.ravel())
    values = {"Method": 1} | {axis.title(): degrees for axis, degrees in ANGLES_DEG.items()}
    arguments = [tmp_path, channels, PERIOD_FRAMES, *(x for pair in values.items() for x in pair)]
    script = [command, "--", HERE / "ardour_session.lua", *map(str, arguments)]
    errors_db = [np.inf]
    with subprocess.Popen(script, env=environment, stdout=subprocess.PIPE, text=True) as session:
        try:
            for line in session.stdout:
                if not line.startswith("ears "):
                    print(line, end="")
                    continue
                ears = np.array(line.split()[1:], dtype=np.float32).reshape(2, -1)
                errors_db.append(loop_error_db(ears, expected))
                if errors_db[-1] < NULL_DB:
                    break
        finally:
            session.kill()
    assert errors_db[-1] < NULL_DB

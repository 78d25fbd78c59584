"""The command against other people's writers and readers, real recordings, and the system."""

import contextlib
import json
import os
import pty
import resource
import shlex
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile
from scipy.signal import fftconvolve

RATE = 48_000
COPY = ["convert", "--from", "n3d", "--to", "n3d"]


def command(*arguments):
    return [os.environ["AURICLE_BIN"], *map(str, arguments)]


def auricle(*arguments, status=0, **options):
    result = subprocess.run(
        command(*arguments), capture_output=True, text=True, check=False, **options
    )
    assert result.returncode == status, result.stderr
    return result


def ffmpeg(*arguments, **options):
    subprocess.run(["ffmpeg", "-v", "error", *map(str, arguments)], check=True, **options)


def noise(channels, frames=5001):
    """Different in every channel, in values that 16 bits hold exactly."""
    return np.random.default_rng(channels).integers(-4096, 4096, (frames, channels)) / 32768


def read(path):
    return soundfile.read(path, always_2d=True)[0]


def null_db(actual, expected):
    assert actual.shape == expected.shape
    return 10 * np.log10(np.sum((actual - expected) ** 2) / np.sum(expected**2) + 1e-30)


def as_read_by_auricle(path):
    copy = path.with_name("copy.wav")
    assert "damaged" not in auricle(*COPY, path, copy).stderr
    return read(copy)


def long_file(path, channels, seconds):
    """A second of noise, then silence that takes no room on the disk, in an unfinalised WAV."""
    soundfile.write(path, noise(channels, RATE), RATE, "PCM_16", format="WAV")
    with open(path, "r+b") as file:
        file.seek(file.read(200).index(b"data") + 4)
        file.write(b"\xff" * 4)
        file.truncate(file.tell() + 2 * channels * RATE * seconds)
    return path


@pytest.mark.parametrize("subtype", ["PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE"])
@pytest.mark.parametrize(
    "container,endian",
    [(name, "FILE") for name in ["WAV", "WAVEX", "RF64", "W64", "CAF"]] + [("CAF", "LITTLE")],
)
def test_libsndfile_files_read_exactly(tmp_path, container, endian, subtype):
    path = tmp_path / "misnamed.mp3"
    for channels in [6, 49]:
        soundfile.write(path, noise(channels, 301), RATE, subtype, endian, container)
        assert np.array_equal(as_read_by_auricle(path), noise(channels, 301))


@pytest.mark.parametrize("subtype", ["PCM_16", "PCM_24"])
@pytest.mark.parametrize("channels", [4, 6])
def test_flac_reads_exactly(tmp_path, channels, subtype):
    path = tmp_path / "in.flac"
    soundfile.write(path, noise(channels), RATE, subtype)
    assert np.array_equal(as_read_by_auricle(path), noise(channels))
    path.write_bytes(b"ID3\x04\0\0\0\0\x01\0" + bytes(128) + path.read_bytes())
    assert np.array_equal(as_read_by_auricle(path), noise(channels))


@pytest.mark.parametrize(
    "channels,frames", [(4, 700), (4, 30_001), (6, 9000), (16, 9000), (64, 3000)]
)
def test_vorbis_reads_as_libvorbis_does_in_stored_order(tmp_path, channels, frames):
    path = tmp_path / "in.ogg"
    soundfile.write(path, noise(channels, frames), RATE)
    assert null_db(as_read_by_auricle(path), read(path)) < -100


@pytest.mark.parametrize("name", ["in.flac", "in.ogg"])
def test_a_damaged_compressed_file_is_never_taken_in_silence(tmp_path, name):
    path = tmp_path / name
    soundfile.write(path, noise(4, 60_000), RATE)
    whole = path.read_bytes()
    half = len(whole) // 2
    for damaged in [whole[:half], whole[:half] + bytes(100) + whole[half + 100 :]]:
        path.write_bytes(damaged)
        assert "damaged or cut short" in auricle(*COPY, path, tmp_path / "out.wav").stderr


@pytest.mark.parametrize("is_piped", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        "-f wav -c:a pcm_s24le",
        "-f wav -c:a pcm_f32le -rf64 always -write_bext 1",
        "-f w64 -c:a pcm_f32le",
        "-f caf -c:a pcm_s24be",
        "-f flac -sample_fmt s16",
        "-f ogg -c:a flac -sample_fmt s16",
    ],
)
def test_ffmpeg_files_read_exactly_even_when_never_finalised(tmp_path, options, is_piped):
    source, path = tmp_path / "source.wav", tmp_path / "in.bin"
    soundfile.write(source, noise(4), RATE, "PCM_16")
    with open(path, "wb") as file:
        ffmpeg("-y", "-i", source, *options.split(), "-" if is_piped else path, stdout=file)
    assert np.array_equal(as_read_by_auricle(path), noise(4))


@pytest.mark.parametrize(
    "name,options",
    [("it's a take.wav", "-c:a pcm_alaw"), ("take.caf", "-c:a alac")],
)
def test_the_suggested_ffmpeg_command_works(tmp_path, name, options):
    source = tmp_path / "source.wav"
    scene = np.sin(np.outer(np.arange(9600), [0.02, 0.03, 0.05, 0.07])) / 4
    soundfile.write(source, scene, RATE, "FLOAT")
    ffmpeg("-i", source, *options.split(), tmp_path / name)
    message = auricle("render", tmp_path / name, tmp_path / "out.wav", status=1).stderr
    suggestion = shlex.split(message.splitlines()[-1])
    assert suggestion[0] == "ffmpeg"
    ffmpeg(*suggestion[1:])
    assert null_db(as_read_by_auricle(Path(suggestion[-1]))[:9600], scene) < -15


@pytest.mark.parametrize("name", ["out.wav", "out.caf"])
@pytest.mark.parametrize("norm", ["n3d", "fuma"])
@pytest.mark.parametrize("option,subtype", [("f32", "FLOAT"), ("s24", "PCM_24"), ("s16", "PCM_16")])
def test_other_programs_read_what_is_written(tmp_path, name, norm, option, subtype):
    source, path = tmp_path / "in.wav", tmp_path / name
    soundfile.write(source, noise(9), 44_100, "FLOAT")
    auricle("convert", source, path, "--from", norm, "--to", norm, "--format", option)
    info = soundfile.info(path)
    assert (info.format[:3].lower(), info.subtype, info.samplerate) == (name[-3:], subtype, 44_100)
    assert np.abs(read(path) - noise(9)).max() <= (1 / 32768 if option == "s16" else 0)
    ffmpeg("-i", path, "-f", "f64le", tmp_path / "raw")
    assert np.array_equal(np.fromfile(tmp_path / "raw").reshape(-1, 9), read(path))


@pytest.mark.parametrize("rate,order", [(8000, 2), (44_100, 7), (192_000, 1)])
def test_a_render_is_a_convolution_with_the_exported_filters(tmp_path, rate, order):
    scene = noise((order + 1) ** 2)
    soundfile.write(tmp_path / "in.wav", scene, rate, "FLOAT")
    options = ["--method", "magls", "--norm", "sn3d", "--order", order]
    auricle("render", tmp_path / "in.wav", tmp_path / "ears.wav", *options)
    auricle("filters", tmp_path / "filters.wav", "--rate", rate, *options)
    filters = read(tmp_path / "filters.wav").reshape(-1, scene.shape[1], 2)
    expected = fftconvolve(scene[:, :, None], filters, axes=0).sum(axis=1)
    assert soundfile.info(tmp_path / "ears.wav").samplerate == rate
    assert null_db(read(tmp_path / "ears.wav"), expected) < -100


@pytest.mark.parametrize(
    "name,order,norm",
    [
        ("third-order-n3d.wav", 3, "N3D"),
        ("third-order-sn3d-front.wav", 3, "SN3D"),
        ("first-order-fuma.ogg", 1, "FuMa"),
    ],
)
def test_real_recordings_are_recognised(tmp_path, name, order, norm):
    path = Path(os.environ["AURICLE_DATA"], "recordings", name)
    report = json.loads(auricle("info", path, "--json").stdout)
    assert (report["order"], report["normalisation"]) == (order, norm)
    if "front" in name:
        assert abs(report["main_direction"]["azimuth_deg"]) < 1
        assert abs(report["main_direction"]["elevation_deg"]) < 1
    line = auricle("render", path, tmp_path / "out.wav", "--method", "ls").stderr.splitlines()[0]
    assert f"order {order}, {norm}," in line
    assert ("a judgement" in line) == (norm == "FuMa")


def test_the_warnings_of_a_head_are_printed(tmp_path):
    head = Path(os.environ["AURICLE_DATA"], "heads", "odd", "horizontal-only.sofa")
    result = auricle("filters", tmp_path / "out.wav", "--sofa", head, "--method", "ls")
    assert f"warning: {head}" in result.stderr
    assert "Coverage" in auricle("info", head).stdout


@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_leaves_what_was_there(tmp_path, interruption):
    source, output = long_file(tmp_path / "in.wav", 4, 3600), tmp_path / "out.wav"
    output.write_text("what was there")
    process = subprocess.Popen(command("render", source, output, "--method", "ls"))
    try:
        deadline = time.monotonic() + 60
        while not any(part.stat().st_size for part in tmp_path.glob(".*")):
            assert process.poll() is None and time.monotonic() < deadline
            time.sleep(0.01)
        process.send_signal(interruption)
        assert process.wait(120) == 130
    finally:
        process.kill()
    assert output.read_text() == "what was there"
    assert sorted(tmp_path.iterdir()) == [source, output]


def test_running_out_of_room_leaves_what_was_there(tmp_path):
    source, output = long_file(tmp_path / "in.wav", 4, 2), tmp_path / "out.wav"
    output.write_text("what was there")

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    result = auricle(*COPY, source, output, status=1, preexec_fn=limit_file_size)
    assert f"cannot write {output}" in result.stderr and "make room" in result.stderr
    assert output.read_text() == "what was there"
    assert sorted(tmp_path.iterdir()) == [source, output]


def test_a_progress_bar_shows_only_on_a_terminal(tmp_path):
    arguments = [*COPY, long_file(tmp_path / "in.wav", 4, 2), tmp_path / "out.wav"]
    assert "Converting" not in auricle(*arguments).stderr
    ours, theirs = pty.openpty()
    process = subprocess.Popen(command(*arguments), stderr=theirs, env={"TERM": "xterm"})
    os.close(theirs)
    shown = b""
    # Linux ends a terminal with an error, where others return nothing.
    with contextlib.suppress(OSError):
        while chunk := os.read(ours, 4096):
            shown += chunk
    os.close(ours)
    assert process.wait() == 0
    assert b"Converting [" in shown and b"Wrote" in shown

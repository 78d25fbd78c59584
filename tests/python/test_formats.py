"""Opus, WavPack, AIFF, video and joined files, against the programs that write them."""

import json
import struct
import subprocess

import numpy as np
import pytest
import soundfile
from libopus import write_family_3
from test_command import COPY, RATE, as_read_by_auricle, auricle, ffmpeg, noise, null_db, read

PICTURE = ["-f", "lavfi", "-i", "testsrc=size=64x32:rate=25:duration=1"]
RENDER = ["render", "--method", "ls"]


def tones(channels, frames=9601):
    return 0.1 * np.sin(
        2 * np.pi * np.outer(np.arange(frames) / RATE, 200 + 130 * np.r_[:channels])
    )


def wav(path, samples, subtype="FLOAT", rate=RATE):
    soundfile.write(path, samples, rate, subtype)
    return path


def as_read_by_ffmpeg(path, *options):
    copy = path.with_name("by-ffmpeg.wav")
    ffmpeg("-y", "-i", path, *options, "-c:a", "pcm_f32le", copy)
    return read(copy)


def info(*arguments):
    return json.loads(auricle("info", "--json", *arguments).stdout)


@pytest.mark.parametrize(
    "channels,family,options",
    [
        (1, 0, ""),
        (4, 1, "-channel_layout quad"),
        (6, 1, ""),
        (4, 2, "-frame_duration 60"),
        (6, 2, "-frame_duration 40 -vbr off"),
        (18, 2, "-frame_duration 2.5"),
        (9, 255, "-frame_duration 120 -vbr off"),
        (4, 255, "-frame_duration 40"),
    ],
)
def test_opus_reads_as_ffmpeg_does(tmp_path, channels, family, options):
    source = wav(tmp_path / "source.wav", tones(channels) + noise(channels, 9601) / 8)
    path = tmp_path / "in.opus"
    encoding = f"-c:a libopus -b:a {96 * channels}k -mapping_family {family} {options}"
    ffmpeg("-i", source, *encoding.split(), path)
    assert null_db(as_read_by_auricle(path), as_read_by_ffmpeg(path)) < -80
    assert ("Opus header" in info(path)["normalisation_reason"]) == (family == 2)


@pytest.mark.parametrize("bitrate", ["10k", "24k"])
def test_opus_in_its_speech_modes_reads_as_libopus_does(tmp_path, bitrate):
    source, path = wav(tmp_path / "source.wav", tones(1) + noise(1, 9601) / 8), tmp_path / "in.opus"
    ffmpeg("-i", source, "-c:a", "libopus", "-application", "voip", "-b:a", bitrate, path)
    assert null_db(as_read_by_auricle(path), read(path)) < -80


@pytest.mark.parametrize("channels,gain_db,start", [(4, 0, 0), (11, -3.5, 0), (16, 0, 96_000)])
def test_opus_of_family_3_reads_as_libopus_does(tmp_path, channels, gain_db, start):
    path = tmp_path / "in.opus"
    decoded = write_family_3(path, tones(channels), gain_db, start)
    assert null_db(as_read_by_auricle(path), decoded) < -100
    assert null_db(decoded, tones(channels) * 10 ** (gain_db / 20)) < -20
    assert info(path)["normalisation"] == "SN3D"


@pytest.mark.parametrize(
    "channels,subtype,options",
    [
        (1, "PCM_U8", ""),
        (4, "PCM_16", "-hh -x"),
        (9, "PCM_24", "-f"),
        (16, "FLOAT", ""),
        (6, "PCM_32", ""),
        (64, "PCM_24", "--blocksize=256"),
    ],
)
def test_wavpack_reads_exactly(tmp_path, channels, subtype, options):
    samples = noise(channels, 3001) + tones(channels, 3001)
    # Silent and equal channels are packed in ways of their own.
    samples[:, 2:4], samples[:, 5:6] = samples[:, :1], 0
    source = wav(tmp_path / "in.wav", samples, subtype, 50_000)
    subprocess.run(["wavpack", "-q", *options.split(), source], check=True)
    assert np.array_equal(as_read_by_auricle(tmp_path / "in.wv"), read(source).astype(np.float32))
    assert info(tmp_path / "in.wv")["sample_rate_hz"] == 50_000


def test_wavpack_that_is_lossy_or_by_ffmpeg_reads_as_ffmpeg_does(tmp_path):
    source = wav(tmp_path / "in.wav", noise(4, 60_000), "PCM_24")
    subprocess.run(["wavpack", "-q", "-b4", source], check=True)
    ffmpeg("-i", source, tmp_path / "ffmpeg.wv")
    for path in [tmp_path / "in.wv", tmp_path / "ffmpeg.wv"]:
        assert np.array_equal(as_read_by_auricle(path), as_read_by_ffmpeg(path))


def test_wavpack_keeps_what_its_wav_file_declared(tmp_path):
    marked = tmp_path / "marked.wav"
    auricle("convert", wav(tmp_path / "in.wav", noise(4)), marked, "--from", "n3d", "--to", "sn3d")
    subprocess.run(["wavpack", "-q", marked], check=True)
    assert "software tag" in info(tmp_path / "marked.wv")["normalisation_reason"]


@pytest.mark.parametrize("name,options", [("in.opus", "-mapping_family 2"), ("in.wv", "")])
def test_damage_is_never_taken_in_silence(tmp_path, name, options):
    path = tmp_path / name
    ffmpeg("-i", wav(tmp_path / "in.wav", noise(4, 120_000), "PCM_16"), *options.split(), path)
    whole = path.read_bytes()
    half = len(whole) // 2
    for damaged, status in [(whole[:half], 0), (whole[:half] + bytes(99) + whole[half + 99 :], 1)]:
        path.write_bytes(damaged)
        said = auricle(*COPY, path, tmp_path / "out.wav", status=status).stderr
        assert "damaged or cut short" in said


@pytest.mark.parametrize("endian", ["FILE", "LITTLE"])
@pytest.mark.parametrize("subtype", ["PCM_16", "PCM_24", "PCM_32"])
def test_aiff_reads_exactly(tmp_path, subtype, endian):
    soundfile.write(tmp_path / "in.aiff", noise(49, 301), 44_100, subtype, endian)
    assert np.array_equal(as_read_by_auricle(tmp_path / "in.aiff"), noise(49, 301))
    assert info(tmp_path / "in.aiff")["sample_rate_hz"] == 44_100


@pytest.mark.parametrize("codec", ["pcm_s8", "pcm_u8", "pcm_s16le", "pcm_f32be", "pcm_f64be"])
def test_aiff_by_ffmpeg_reads_as_ffmpeg_does(tmp_path, codec):
    path = tmp_path / "in.aiff"
    ffmpeg("-i", wav(tmp_path / "in.wav", noise(4)), "-c:a", codec, path)
    assert np.array_equal(as_read_by_auricle(path), as_read_by_ffmpeg(path))


def video(path, scene, options, delay_s=0):
    """A picture, a stereo track that is the default, and the scene."""
    stereo = wav(path.with_name("stereo.wav"), noise(2, RATE))
    sounds = ["-i", stereo, "-itsoffset", delay_s, "-i", wav(path.with_name("scene.wav"), scene)]
    ffmpeg(*PICTURE, *sounds, *["-map", "0", "-map", "1", "-map", "2"], *options.split(), path)
    return path


def add_sa3d(path, order, channel_map):
    """To the last track of a file that ends with its moov box."""
    data = bytearray(path.read_bytes())
    counts = struct.pack(f">{len(channel_map) + 1}I", len(channel_map), *channel_map)
    box = struct.pack(">I4sBBIBB", 16 + len(counts), b"SA3D", 0, 0, order, 0, 0) + counts
    ids = [b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd"]
    starts = [data.rindex(name) - 4 for name in ids]
    for start in [*starts, starts[-1] + 16]:
        (size,) = struct.unpack_from(">I", data, start)
        struct.pack_into(">I", data, start, size + len(box))
    data[start + size : start + size] = box
    path.write_bytes(data)


@pytest.mark.parametrize(
    "name,channels,options",
    [
        ("in.360", 4, "-f mov -c:v mpeg4 -c:a pcm_s32le"),
        ("in.mp4", 4, "-c:v mpeg4 -c:a aac"),
        ("in.mkv", 16, "-c:v mpeg4 -c:a pcm_s24le"),
        ("in.webm", 6, "-c:v libvpx -c:a libopus -mapping_family:a:1 2"),
    ],
)
def test_the_spatial_track_of_a_video_reads_as_ffmpeg_does(tmp_path, name, channels, options):
    path = video(tmp_path / name, tones(channels), options)
    assert np.array_equal(as_read_by_auricle(path), as_read_by_ffmpeg(path, "-map", "0:a:1"))
    assert ("Opus header" in info(path)["normalisation_reason"]) == (name == "in.webm")


def test_ffmpeg_gets_every_name_as_a_file_and_is_asked_for_when_missing(tmp_path):
    path = video(tmp_path / "in.mov", tones(4), "-c:v mpeg4 -c:a pcm_f32le")
    for name in ["-y.mov", "concat:a|b.mov", "pipe:0", "50% of 'it' [1].mov"]:
        path = path.rename(tmp_path / name)
        auricle(*COPY, "--", name, "out.wav", cwd=tmp_path)
        assert null_db(read(tmp_path / "out.wav"), tones(4)) < -120
    said = auricle("info", path, status=1, env={"PATH": str(tmp_path)}).stderr
    assert "apt install ffmpeg" in said
    path.write_bytes(path.read_bytes()[:5000])
    assert "damaged or cut short" in auricle("info", path, status=1).stderr

"""Choosing a track, joining files, and writing a video."""

import json
import subprocess

import numpy as np
import pytest
from test_command import COPY, RATE, auricle, ffmpeg, noise, null_db, read
from test_formats import RENDER, add_sa3d, info, tones, video, wav


def test_sa3d_chooses_the_track_and_orders_its_channels(tmp_path):
    azimuth, elevation = np.radians([60, 20])
    x, y = np.cos(elevation) * np.cos(azimuth), np.cos(elevation) * np.sin(azimuth)
    stored = noise(1, 9600) * [1, x, y, np.sin(elevation)]
    path = video(tmp_path / "in.mov", stored, "-c:v mpeg4 -c:a pcm_s24le")
    add_sa3d(path, 1, [0, 2, 3, 1])
    report = info(path)
    assert report["normalisation"] == "SN3D" and "SA3D" in report["normalisation_reason"]
    direction = report["main_direction"]
    assert [direction["azimuth_deg"], direction["elevation_deg"]] == pytest.approx([60, 20], 1e-3)
    assert "track 2 is read, as it is declared spatial" in auricle("info", path).stderr
    assert info(path, "--track", 1)["channels"] == 2
    assert "1 (2 channels" in auricle("info", path, "--track", 3, status=1).stderr


def timeline(path, *options):
    """The file's last sound track as a player gives it, and when its picture starts."""
    copy = path.with_name("timeline.wav")
    ffmpeg("-y", "-i", path, *options, "-af", "aresample=async=1:first_pts=0", copy)
    ask = "ffprobe -v error -of json -show_entries stream=start_time,codec_type:format=start_time"
    probe = json.loads(subprocess.check_output([*ask.split(), path]))
    start_s = float(probe["streams"][0]["start_time"]) - float(probe["format"]["start_time"])
    return read(copy), start_s, [stream["codec_type"] for stream in probe["streams"]]


def frame_sums(path):
    ask = ["ffmpeg", "-v", "error", "-i", path, *["-map", "0:v", "-f", "framemd5", "-"]]
    lines = subprocess.check_output(ask, text=True).splitlines()
    return [line.split()[-1] for line in lines if not line.startswith("#")]


@pytest.mark.parametrize("output", ["-out.mp4", "out.mov", "concat:out.mkv"])
@pytest.mark.parametrize(
    "name,options,delay_s",
    [
        ("in.mp4", "-c:v libx264 -c:a aac", 0),
        ("in.mov", "-c:v mpeg4 -c:a pcm_s24le", 0.25),
        ("in.mkv", "-c:v libx264 -c:a libopus -mapping_family:a:1 2", 0.1),
    ],
)
def test_a_video_keeps_its_picture_and_the_time_of_its_sound(
    tmp_path, name, options, delay_s, output
):
    scene = np.zeros((RATE // 2, 4))
    scene[12_000] = [0.8, 0.4, 0, 0.6]
    path = video(tmp_path / name, scene, options, delay_s)
    auricle(*RENDER, "--norm", "sn3d", "--", name, output, cwd=tmp_path)
    assert not list(tmp_path.glob(".*"))
    assert frame_sums(tmp_path / output) == frame_sums(path) and len(frame_sums(path)) == 25
    before, picture_before_s, _ = timeline(path, "-map", "0:a:1")
    after, picture_after_s, streams = timeline(tmp_path / output)
    assert streams == ["video", "audio"] and after.shape[1] == 2
    click_before_s = np.abs(before[:, 0]).argmax() / RATE - picture_before_s
    click_after_s = np.abs(after[:, 0]).argmax() / RATE - picture_after_s
    assert click_after_s == pytest.approx(click_before_s, abs=0.002)


def test_only_a_video_gives_a_video(tmp_path):
    said = auricle(*RENDER, wav(tmp_path / "in.wav", tones(4)), tmp_path / "out.mov", status=1)
    assert "only from a video" in said.stderr and not (tmp_path / "out.mov").exists()


@pytest.mark.parametrize("widths", [[8, 8], [1, 1, 1, 1], [4, 5]])
def test_joined_files_are_the_whole_scene(tmp_path, widths):
    scene = noise(sum(widths))
    parts = np.split(scene, np.cumsum(widths)[:-1], axis=1)
    paths = [
        wav(tmp_path / f"{index}.{['wav', 'flac'][index % 2]}", part, "PCM_16")
        for index, part in enumerate(parts)
    ]
    said = auricle(*COPY, paths[0], tmp_path / "out.wav", "--join", *paths[1:]).stderr
    assert np.array_equal(read(tmp_path / "out.wav"), scene) and "shorter" not in said
    auricle(*RENDER, paths[0], tmp_path / "joined.wav", "--join", *paths[1:])
    auricle(*RENDER, wav(tmp_path / "whole.wav", scene), tmp_path / "ears.wav")
    assert null_db(read(tmp_path / "joined.wav"), read(tmp_path / "ears.wav")) < -120


def test_parts_that_differ_are_named_and_none_is_overwritten(tmp_path):
    first, out = wav(tmp_path / "a.wav", noise(2, 9000)), tmp_path / "out.wav"
    slow = wav(tmp_path / "slow.wav", noise(2), rate=44_100)
    said = auricle(*COPY, first, out, "--join", slow, status=1).stderr
    assert "a.wav is at 48000 Hz" in said and "slow.wav at 44100 Hz" in said
    short = wav(tmp_path / "short.wav", noise(2, 1000))
    said = auricle(*COPY, short, out, "--join", first).stderr
    assert said.count("short.wav: it is shorter than") == 1 and "1000 frames" in said
    assert np.array_equal(read(out)[:, 2:], noise(2, 9000)) and not read(out)[1000:, :2].any()
    for command in [COPY, RENDER]:
        assert "also the input" in auricle(*command, first, short, "--join", short, status=1).stderr

"""Opus of mapping family 3, which ffmpeg neither writes nor reads, through libopus itself."""

import ctypes
import ctypes.util
import struct
from pathlib import Path

import numpy as np

RATE = 48_000
FRAME = 960
APPLICATION_AUDIO = 2049
SET_BITRATE, GET_LOOKAHEAD = 4002, 4027
GET_MATRIX_GAIN, GET_MATRIX_SIZE, GET_MATRIX = 6001, 6003, 6005
FIRST_PAGE, LAST_PAGE = 2, 4


def page(number: int, flags: int, granule: int, packet: bytes) -> bytes:
    table = bytes([255] * (len(packet) // 255) + [len(packet) % 255])
    head = struct.pack("<4sBBqIIIB", b"OggS", 0, flags, granule, 7, number, 0, len(table))
    whole = bytearray(head + table + packet)
    checksum = 0
    for byte in whole:
        checksum ^= byte << 24
        for _ in range(8):
            checksum = (checksum << 1) ^ (0x104C11DB7 if checksum >> 31 else 0)
    whole[22:26] = struct.pack("<I", checksum)
    return bytes(whole)


def write_family_3(
    path: Path, scene: np.ndarray, gain_db: float = 0, first_granule: int = 0
) -> np.ndarray:
    """Returns what libopus decodes from the file."""
    opus = ctypes.CDLL(ctypes.util.find_library("opus"))
    opus.opus_projection_ambisonics_encoder_create.restype = ctypes.c_void_p
    opus.opus_projection_decoder_create.restype = ctypes.c_void_p
    frames, channels = scene.shape
    streams, coupled, error = (ctypes.c_int() for _ in range(3))
    counts = ctypes.byref(streams), ctypes.byref(coupled)
    encoder = ctypes.c_void_p(
        opus.opus_projection_ambisonics_encoder_create(
            RATE, channels, 3, *counts, APPLICATION_AUDIO, ctypes.byref(error)
        )
    )

    def get(request: int) -> int:
        value = ctypes.c_int()
        assert opus.opus_projection_encoder_ctl(encoder, request, ctypes.byref(value)) == 0
        return value.value

    opus.opus_projection_encoder_ctl(encoder, SET_BITRATE, 64_000 * channels)
    matrix = ctypes.create_string_buffer(get(GET_MATRIX_SIZE))
    opus.opus_projection_encoder_ctl(encoder, GET_MATRIX, matrix, len(matrix))
    decoder = ctypes.c_void_p(
        opus.opus_projection_decoder_create(
            RATE, channels, streams, coupled, matrix, len(matrix), ctypes.byref(error)
        )
    )
    skip, gain = get(GET_LOOKAHEAD), get(GET_MATRIX_GAIN) + round(256 * gain_db)
    head = struct.pack("<BBHIhBBB", 1, channels, skip, RATE, gain, 3, streams.value, coupled.value)
    pages = [
        page(0, FIRST_PAGE, 0, b"OpusHead" + head + matrix.raw),
        page(1, 0, 0, b"OpusTags" + bytes(8)),
    ]
    samples = np.zeros((-(-(frames + skip) // FRAME) * FRAME, channels), np.float32)
    samples[:frames] = scene
    packet = ctypes.create_string_buffer(60_000)
    for start in range(0, len(samples), FRAME):
        block = samples[start:].ctypes.data_as(ctypes.c_void_p)
        size = opus.opus_projection_encode_float(encoder, block, FRAME, packet, len(packet))
        assert opus.opus_projection_decode_float(decoder, packet, size, block, FRAME, 0) == FRAME
        flags = LAST_PAGE if start + FRAME == len(samples) else 0
        granule = first_granule + min(start + FRAME, frames + skip)
        pages.append(page(len(pages), flags, granule, packet.raw[:size]))
    path.write_bytes(b"".join(pages))
    return samples[skip : skip + frames] * 10 ** (gain / 256 / 20)

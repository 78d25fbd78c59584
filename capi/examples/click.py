"""Auricle from Python's ctypes: how loud a click on the left is in each ear.

python3 click.py path/to/libauricle_capi.so
"""

import ctypes as c
import math
import sys

FRAMES = 512


class Config(c.Structure):
    _fields_ = [("size", c.c_size_t), ("sample_rate_hz", c.c_double)]
    _fields_ += [(name, c.c_void_p) for name in ("head", "tracker")]
    _fields_ += [(name, c.c_uint32) for name in ("order", "max_sounds")]
    _fields_ += [(name, c.c_int32) for name in ("method", "axes")]


class Placement(c.Structure):
    _fields_ = [("size", c.c_size_t), ("position_m", c.c_float * 3)]
    _fields_ += [(name, c.c_float) for name in ("gain", "reference_m", "rolloff")]
    _fields_ += [(name, c.c_float) for name in ("fade_in_seconds", "occlusion")]
    _fields_ += [(name, c.c_float) for name in ("dipole_weight", "sharpness")]
    _fields_ += [("facing", c.c_float * 3)]
    _fields_ += [(name, c.c_float) for name in ("spread_deg", "air_absorption", "doppler")]


library = c.CDLL(sys.argv[1])
library.auricle_last_error.restype = c.c_char_p


def call(name: str, *arguments: object) -> None:
    if library[f"auricle_{name}"](*arguments) != 0:
        raise RuntimeError(library.auricle_last_error().decode())


config, placement = Config(), Placement()
scene, processor, clip, source = (c.c_void_p() for _ in range(4))
call("scene_config_init", c.byref(config), c.c_size_t(c.sizeof(config)))
call("scene_new", c.byref(config), c.byref(scene), c.byref(processor))

call("clip_new", (c.c_float * 1)(1), c.c_size_t(1), 1, c.c_double(48000), c.byref(clip))
call("placement_init", c.byref(placement), c.c_size_t(c.sizeof(placement)))
placement.position_m[:], placement.fade_in_seconds = (0, 1, 0), 0
call("scene_add_source", scene, clip, 0, c.byref(placement), c.byref(source))

left, right = (c.c_float * FRAMES)(), (c.c_float * FRAMES)()
call("processor_process", processor, left, right, c.c_size_t(FRAMES))
for name, ear in ("left", left), ("right", right):
    print(f"{name} {10 * math.log10(sum(sample**2 for sample in ear)):.2f} dB")

library.auricle_source_free(source)
library.auricle_clip_free(clip)
library.auricle_processor_free(processor)
library.auricle_scene_free(scene)

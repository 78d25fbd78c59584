"""`auricle encode field`, against analytic plane waves and the reference data."""

import h5py
import numpy as np
import pytest
from acoustics import IMPEDANCE, Pulses, box, cube, spiral
from encode_runner import Encoder, reference_data
from scipy import io

PULSES = Pulses(spiral(6))
SPHERE = spiral(144)

# The errors of a NumPy prototype, in dB, for orders 0 to 4. We must come within 3 dB.
FREQUENCIES_HZ = [1500, 2000, 3000, 4000, 6000]
PROTOTYPE_DB = {
    "cube": [-29, -37, -43, -49, -21],
    "sphere": [-33, -46, -61, -58, -37],
    "box": [-38, -43, -45, -45, -13],
}


@pytest.fixture
def cli(tmp_path):
    return Encoder(tmp_path)


def pressure(points, pulses=PULSES):
    return pulses.signals(pulses.in_free_air(points))


def velocity(points, normals, pulses=PULSES):
    return pulses.signals(pulses.velocity(points, normals))


def errors_db(name, encoded):
    errors = [PULSES.error_db(encoded, hz, hz) for hz in FREQUENCIES_HZ]
    print(f"{name}: {np.round(errors)}")
    return np.array(errors)


@pytest.mark.parametrize("name", PROTOTYPE_DB)
def test_plane_waves_reach_the_prototype(cli, name):
    grids = {"cube": (cube(6), None), "sphere": (0.07 * SPHERE, SPHERE), "box": box(5)}
    points, normals = grids[name]
    options = ["--order", 4, "--points", cli.table("x,y,z", points)]
    if name == "box":
        cli.table("x,y,z,nx,ny,nz", np.c_[points, normals])
    if normals is not None:
        options += ["--velocity", cli.audio(velocity(points, normals), name="v.wav")]
    encoded = cli.encode("field", cli.audio(pressure(points)), *options)
    assert np.all(errors_db(name, encoded) < np.array(PROTOTYPE_DB[name]) + 3)
    assert PULSES.error_db(encoded[:, :4], 100, 1500) < -30


def test_a_field_keeps_its_tone_above_aliasing(cli):
    pulses, normals = Pulses(spiral(100), 32000, 256), spiral(25)
    points = 0.07 * normals
    moving = cli.audio(velocity(points, normals, pulses), 32000, "v.wav")
    options = ["--points", cli.table("x,y,z", points), "--velocity", moving]
    encoded = cli.encode("field", cli.audio(pressure(points, pulses), 32000), *options)
    for from_hz in [4000, 6000, 9000]:
        assert abs(pulses.levels_db(encoded, from_hz, 1.3 * from_hz)).max() < 1


def test_two_layers_do_as_well_as_velocity(cli):
    # Neighbouring channels, outer first: the layers are found from the geometry.
    points = np.stack([0.0725 * SPHERE, 0.0675 * SPHERE], axis=1).reshape(-1, 3)
    options = ["--points", cli.table("x,y,z", points), "--order", 4]
    encoded = cli.encode("field", cli.audio(pressure(points)), *options)
    assert "two layers of 144 points" in cli.said
    assert np.all(errors_db("layers", encoded) < np.array(PROTOTYPE_DB["sphere"]) + 3)
    assert PULSES.error_db(encoded[:, :4], 100, 1500) < -30


def test_soft_clipping(cli):
    points = cube(6)
    options = ["--points", cli.table("x,y,z", points), "--regularisation", "soft"]
    encoded = cli.encode("field", cli.audio(pressure(points)), *options, "--order", 4)
    assert errors_db("cube, soft clipping", encoded)[2:4].max() < -20


@pytest.mark.parametrize("rate_hz", [8000, 44100, 96000])
def test_points_at_the_origin_and_on_the_z_axis_at_any_rate(cli, rate_hz):
    pulses, points = Pulses(spiral(4), rate_hz, rate_hz // 20 * 2), cube(3)
    source = cli.audio(pressure(points, pulses), rate_hz)
    table = cli.table("x,y,z", points + [3, -2, 1.5])
    options = ["--points", table, "--centre", "3,-2,1.5", "--order", 1]
    encoded = cli.encode("field", source, *options)
    assert pulses.error_db(encoded, 100, 1500) < -25


def test_the_two_samplings_of_one_room_agree(cli):
    sphere, volume = (
        np.fft.rfft(cli.encode("field", reference_data(f"fields/{name}"))[:, :9], axis=0)
        for name in ["lab-sphere-25.mat", "lab-volume-125.mat"]
    )
    hz = np.fft.rfftfreq(7024, 1 / 48000)
    band = (hz >= 700) & (hz <= 1500)
    for n in range(3):
        a, b = (field[band, n * n : (n + 1) ** 2] for field in (sphere, volume))
        difference_db = 20 * np.log10(np.linalg.norm(a - b) / np.linalg.norm(b))
        print(f"order {n}: {difference_db:.1f} dB")
        assert difference_db < -20


# A small box, for the tests of files and their faults.
SMALL = Pulses(spiral(3), 8000, 1600)
POINTS, NORMALS = box(3)
PRESSURE, VELOCITY = pressure(POINTS, SMALL), velocity(POINTS, NORMALS, SMALL)


def toolbox(**changes):
    variables = {
        "fs": 8000,
        "grid_shape": "cubical_surface",
        "layer_type": "single",
        "sampling_points": POINTS.T,
        "normal_vector": NORMALS.T,
        "pressure": PRESSURE,
        "velocity": VELOCITY,
        "notes": {"unused": [1, 2]},
    } | changes
    return {name: value for name, value in variables.items() if value is not None}


def save_v5(path, variables):
    io.savemat(path, variables)


def save_compressed(path, variables):
    io.savemat(path, variables, do_compression=True)


def save_v73(path, variables):
    """As MATLAB does: behind a header, transposed, with text as UTF-16 codes."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            if isinstance(value, dict):
                file.create_group(name)
            elif isinstance(value, str):
                codes = np.array([[ord(letter)] for letter in value], np.uint16)
                file[name] = codes if value else np.zeros(2, np.uint64)
                file[name].attrs["MATLAB_class"] = np.bytes_("char")
                if not value:
                    file[name].attrs["MATLAB_empty"] = np.uint8(1)
            else:
                stored = np.atleast_2d(value).T
                file.create_dataset(name, data=stored, compression="gzip")
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def save_plain_hdf5(path, variables):
    with h5py.File(path, "w") as file:
        file.update({name: it for name, it in variables.items() if name != "notes"})


def layers():
    inner, outer = POINTS - 0.002 * NORMALS, POINTS + 0.002 * NORMALS
    return {
        "fs": 8000.0,
        "layer_type": "double",
        "sampling_points_inner": inner.T,
        "sampling_points_outer": outer.T,
        "pressure_inner": pressure(inner, SMALL),
        "pressure_outer": pressure(outer, SMALL),
    }


LAYOUTS = {
    "surface": toolbox(),
    "single precision": toolbox(pressure=PRESSURE.astype("f4"), fs=np.uint16(8000)),
    "transposed": toolbox(sampling_points=POINTS, pressure=PRESSURE.T),
    "inward normals": toolbox(normal_vector=-3 * NORMALS.T, velocity=-VELOCITY),
    "unlabelled": toolbox(grid_shape=None, layer_type=None),
    "two layers": layers(),
    "volume": toolbox(
        grid_shape="cubical_volume",
        layer_type="",
        sampling_points=cube(4).T,
        pressure=pressure(cube(4), SMALL),
        velocity=None,
    ),
}


@pytest.mark.parametrize("save", [save_v5, save_compressed, save_v73, save_plain_hdf5])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_in_every_kind_of_file(cli, save, layout):
    save(cli.folder / "field.mat", LAYOUTS[layout])
    encoded = cli.encode("field", cli.folder / "field.mat", "--order", 2)
    assert SMALL.error_db(encoded, 700, 1500) < -25


FAULTS = {
    "no variable `fs`": toolbox(fs=None),
    "no variable `velocity`": toolbox(velocity=None),
    "no variable `sampling_points`": {"data": {"pressure": PRESSURE}},
    "normals in `normal_vector`": toolbox(normal_vector=None),
    "millimetres": toolbox(sampling_points=1000 * POINTS.T),
    "--centre": toolbox(sampling_points=POINTS.T + 0.07),
    "`pressure` is complex": toolbox(pressure=PRESSURE + 0j),
    "`pressure` is text": toolbox(pressure="p.wav"),
    "three or more dimensions": toolbox(velocity=np.zeros((9, 54, 3))),
    "there are 54 points": toolbox(pressure=PRESSURE[:, 1:]),
    "`velocity` has 4799": toolbox(velocity=VELOCITY[1:]),
    "add --invert-velocity": toolbox(normal_vector=-NORMALS.T),
    "times larger": toolbox(velocity=IMPEDANCE * VELOCITY),
    "point 3 of `velocity` is NaN": toolbox(
        velocity=np.where(np.arange(54) == 2, np.nan, VELOCITY)
    ),
}


@pytest.mark.parametrize("save", [save_v5, save_v73])
@pytest.mark.parametrize("message", FAULTS)
def test_a_fault_is_named_with_its_file(cli, save, message):
    save(cli.folder / "field.mat", FAULTS[message])
    said = cli.refuse("field", cli.folder / "field.mat", "--order", 1)
    assert message in said and "field.mat" in said


def test_velocity_that_is_counted_inward_can_be_inverted(cli):
    save_v5(cli.folder / "field.mat", toolbox(velocity=-VELOCITY))
    options = ["--order", 2, "--invert-velocity"]
    encoded = cli.encode("field", cli.folder / "field.mat", *options)
    assert SMALL.error_db(encoded, 700, 1500) < -25


def test_audio_that_does_not_match_its_points_is_refused(cli):
    source = cli.audio(PRESSURE, 8000)
    points = ["--points", cli.table("x,y,z,nx,ny,nz", np.c_[POINTS, NORMALS])]

    def refuse(signals, rate_hz, order=1):
        other = cli.audio(signals, rate_hz, "v.wav")
        return cli.refuse("field", source, *points, "--velocity", other, "--order", order)

    assert "--points" in cli.refuse("field", source)
    assert "53 channels" in refuse(VELOCITY[:, 1:], 8000)
    assert "16000 Hz" in refuse(VELOCITY, 16000)
    assert "not as long" in refuse(VELOCITY[1:], 8000)
    assert "at least 64" in refuse(VELOCITY, 8000, order=7)
    cli.table("x,y,z", POINTS)
    assert "nx,ny,nz" in refuse(VELOCITY, 8000)

"""The exported header, compiled and held against direct solves."""

import importlib.util
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import log_uniform, natively, output_of, preset

import airtables as at

pytestmark = pytest.mark.skipif(not shutil.which("c++"), reason="needs C and C++ compilers")

HERE = Path(__file__).parent
STRICT = ["-Wall", "-Wextra", "-pedantic", "-Wshadow", "-Werror"]
COMPILERS = {
    "c99": ["cc", "-std=c99", "-O2"],
    "c++11": ["c++", "-std=c++11", "-x", "c++", "-O0"],
    "fast-math": ["cc", "-O2", "-ffast-math", "-DAIRTABLES_NO_DISPATCH"],
}


def driver_of(header, compiler="c99", *options):
    program = header.with_name(compiler)
    command = [*COMPILERS[compiler], *STRICT, *options, f'-DHEADER="{header}"']
    subprocess.run([*command, HERE / "header_driver.c", "-lm", "-o", program], check=True)

    def run(call, queries):
        return subprocess.run([program, call], input=queries, capture_output=True, text=True)

    def look_up(call, first, second, mixture=0.0):
        """Rows of the status, the state of an inverse, and the values."""
        return natively(run, dict(enumerate(np.broadcast_arrays(first, second, mixture))), call).T

    return look_up


def exported(folder, gas, axes, name="gas.h", **options):
    folder.mkdir(exist_ok=True)
    return at.export(gas.table(**axes, fields=["p", "rho"]), "header", folder / name, **options)


@pytest.fixture(scope="module")
def air(tmp_path_factory):
    """The whole range of the ready table."""
    axes = {"rho": [1e-7, 300], "e": [36e3, 1e9]}
    return exported(tmp_path_factory.mktemp("air"), preset("air"), axes)


@pytest.fixture(scope="module")
def in_air(air):
    return driver_of(air.path)


def blend(folder, name, **options):
    axes = {"mixture_fraction": [0, 0.1, 0.3], "rho": [0.01, 1], "e": [0.5e6, 5e6]}
    return exported(folder, at.Gas("air5", admixture="He"), axes, name, **options)


def test_all_of_air_is_small_and_within_its_stated_error(air, in_air):
    rng, fields = np.random.default_rng(0), ["p", "T", "a_eq", "mu", "k_eq"]
    rho, e = log_uniform(rng, 1e-7, 300, 50_000), log_uniform(rng, 36e3, 1e9, 50_000)
    status, _, _, *found = in_air("rho e", rho, e)
    exact, counted = preset("air").equilibrate(rho=rho, e=e, fields=fields), status < 4
    assert air.path.stat().st_size < 3e6
    assert counted.mean() > 0.85
    assert not (exact.status & ~status.astype(np.uint8)).any()
    for name, values in zip(fields, found, strict=True):
        error = abs(values / exact[name] - 1)[counted].max()
        assert error < min(1.5 * air.errors[name], 5e-4), name


def test_it_extrapolates_and_inverts(in_air):
    rho, e = np.array([[1e-4, 1e-4, 1e-9, 0.1, 1], [36e3, 9e3, 1e6, 2e7, -1]])
    status, _, _, p, T, a, *_ = in_air("rho e", rho, e)
    assert_array_equal(status, [0, 2, 2, 0, 2])
    assert_allclose([p[1] / p[0], T[1] / T[0], a[1] / a[0]], [0.25, 0.25, 0.5], rtol=1e-12)
    assert np.isnan(p[-1])
    for call, given in ("p T", (p, T)), ("rho p", (rho, p)):
        back = in_air(call, *(values[:-1] for values in given))
        assert_allclose(back[1:5], np.array([rho, e, p, T])[:, :-1], rtol=1e-10)


@pytest.mark.parametrize("compiler", ["c++11", "fast-math"])
def test_other_compilers_give_the_same(air, in_air, compiler):
    rho, e = np.geomspace(1e-9, 1e3, 300), np.geomspace(1e10, 1e4, 300)
    assert_allclose(driver_of(air.path, compiler)("rho e", rho, e), in_air("rho e", rho, e), 1e-11)


@pytest.mark.parametrize(
    "gas",
    [
        {"preset": "air5", "energy_zero": "298K"},
        {"mixture": "H2:2, O2:1, N2:4", "species": "H2 O2 N2 H2O OH H O"},
    ],
)
def test_slopes_fractions_and_energies_on_the_table_s_scale(tmp_path, gas):
    gas, rng = at.Gas(**gas), np.random.default_rng(0)
    fields = ["dp/de", "X", "h", "s", "dT/drho", "rho"]
    done = exported(
        tmp_path, gas, {"p": [1e4, 1e5], "T": [250, 3500]}, fields=fields, tolerance=1e-5
    )
    exact = gas.equilibrate(p=log_uniform(rng, 1e4, 1e5, 500), T=rng.uniform(250, 3500, 500))
    assert (done.energy_shift, done.ranges["e"][0] < 0) == (0, True)
    status, _, _, by_e, *X, h, s, by_rho, rho = driver_of(done.path, "c++11")(
        "rho e", exact.rho, exact.e
    )
    assert not (status.astype(int) & 2).any()
    assert_allclose(by_e, exact.dp_de_rho, rtol=2e-3)
    assert_allclose(by_rho * rho, exact.dT_drho_e * rho, atol=0.5)
    assert_allclose(np.transpose(X), exact.X, atol=1e-5)
    assert_allclose([h, s], [exact.h, exact.s], rtol=1e-5, atol=1e-5 * abs(exact.h).max())


def test_a_table_of_mixtures(tmp_path):
    done, rng = blend(tmp_path, "gas.h", tolerance=2e-3), np.random.default_rng(0)
    given = {"rho": rng.uniform(0.01, 1, 2000), "e": rng.uniform(0.5e6, 5e6, 2000)}
    share, look_up = rng.uniform(0, 0.3, 2000), driver_of(done.path, "c99", "-DMIXED")
    exact = at.Gas("air5", admixture="He").equilibrate(**given, mixture_fraction=share)
    _, _, _, p, T, a, mu, _ = look_up("rho e", *given.values(), share)
    assert_allclose([p, T, a, mu], [exact.p, exact.T, exact.a_eq, exact.mu], rtol=2e-3)
    assert_allclose(look_up("p T", p, T, share)[1:3], list(given.values()), rtol=1e-10)
    chosen = blend(tmp_path, "one.h", mixture_fraction=0.2, points=(5, 9))
    assert chosen.points == {"rho": 5, "e": 9}


@pytest.mark.parametrize("compiler", ["c99", "c++11"])
def test_odd_names_and_titles_are_harmless_and_headers_share_a_program(tmp_path, compiler):
    names = {"2 tons, é.h": "table_2_tons", "int.h": "int", "__.h": "table", "a-b.c.h": "a_b_c"}
    title = '*/ #error "no" /* ??/ \\\n $name ${x} \\'
    for name in names:
        done = blend(tmp_path, name, points=(3, 4), title=title)
        assert f"{names[name]}_lookup(" in done.settings
    text = done.path.read_text(encoding="ascii")
    assert re.findall("#include (.*)", text) == ["<math.h>"]
    assert {name[:6].lower() for name in re.findall(r"#define (\w+)", text)} == {"a_b_c_"}
    calls = "".join(f"{one}_lookup({one}_data, 0.1, 2e6, 0.1, values) + " for one in names.values())
    source = "".join(f'#include "{name}"\n' for name in [*names, "int.h"])
    source += "typedef int Axis, Lookup, evaluate, constant, INLINE, FIRST;\n"
    source += f"int main(void) {{ double values[int_count]; return {calls}0; }}\n"
    (tmp_path / "main.c").write_text(source, encoding="utf-8")
    command = [*COMPILERS[compiler], *STRICT, "-O0", "main.c", "-lm"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert subprocess.run(tmp_path / "a.out").returncode == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fields": ["absorption"]}, "a header cannot hold absorption"),
        ({"fields": ["dp/dT"]}, "along the table's own axes"),
        ({"fields": []}, "name at least one"),
        ({"tolerance": 1e-12}, "tolerance: expected"),
        ({"inviscid": True}, "only the format eilmer"),
        ({"h": (1e6, 2e6)}, "takes a window in"),
    ],
)
def test_refusals(tmp_path, options, message):
    with pytest.raises(at.InputError, match=message):
        exported(tmp_path, preset("air5"), {"p": [1e4, 1e5], "T": [300, 3000]}, **options)
    assert not list(tmp_path.iterdir())


def test_the_command(tmp_path):
    preset("air5").table(p=[1e4, 1e5], T=[300, 3000]).to_netcdf(tmp_path / "air.nc")
    options = ["--format=header", "--field=T", "--field=dp/de", "--T", 300, 1000, "--output"]
    printed = output_of("export", tmp_path / "air.nc", *options, tmp_path / "cool.h")
    assert "cool_lookup(cool_data, rho, e, values)" in printed
    assert "cool_dp_by_de = 1" in (tmp_path / "cool.h").read_text()


@pytest.mark.slow
def test_it_compiles_for_a_device(air, in_air, tmp_path):
    found = importlib.util.find_spec("nvidia")
    folders = found.submodule_search_locations if found else []
    compilers = [one for folder in folders for one in Path(folder).glob("*/bin/nvcc")]
    if not compilers:
        pytest.skip("needs nvidia-cuda-nvcc, which is for Linux")
    blend(tmp_path, "blend.h", points=(5, 9), fields=["p", "dp/de", "X", "s"])
    libraries = compilers[0].parents[1] / "lib"
    command = [
        compilers[0],
        "-std=c++11",
        "--Werror",
        "all-warnings",
        "-Xcompiler",
        "-Wall,-Werror",
    ]
    command += [f"-I{air.path.parent}", "-I.", f"-L{libraries}", HERE / "header_kernel.cu"]
    subprocess.run([*command, "-o", "kernel"], cwd=tmp_path, check=True)
    on_host = float(subprocess.check_output(tmp_path / "kernel"))
    assert_allclose(on_host, in_air("rho e", [0.01], [8e6])[4], rtol=1e-12)

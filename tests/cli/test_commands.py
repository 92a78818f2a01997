import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest
from support import DATA, SMALL_CONFIG, output_of, preset, run_cli, run_python, write

import airtables as at
from airtables._build.config import Config, find_configuration
from airtables._cli.main import app
from airtables._input.toml import read_toml
from airtables._species.bundled import presets

FIXTURE = DATA / "format1_rhoe.nc"


@pytest.mark.parametrize("command", [[], *([one.name] for one in app.registered_commands)], ids=str)
def test_every_help_has_an_example(command):
    assert " ".join(["Example: airtables", *command]) in " ".join(
        output_of(*command, "--help").split()
    )


def test_help_and_import_load_nothing_heavy():
    result = run_python("-X", "importtime", "-m", "airtables", "--help")
    loaded = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "numba", "xarray", "dask", "pint", "pydantic", "matplotlib"}


def test_version():
    assert run_cli("--version").stdout == f"airtables {at.__version__}\n"


@pytest.mark.parametrize("name", presets())
@pytest.mark.slow
def test_init_prints_a_configuration_that_builds(tmp_path, name):
    config = write(tmp_path, output_of("init", name.upper()))
    summary = output_of("build", config, "--output", tmp_path)
    assert "gas_rhoe.nc: 71 rho x 601 e" in summary
    assert "outside the temperature range" not in summary
    assert at.open_table(tmp_path / "gas_pT.nc", fields=[]).gas == preset(name)


@pytest.mark.parametrize("name", presets())
def test_every_preset_has_a_ready_configuration(name):
    document = read_toml(find_configuration(Path(name.upper())))
    assert document.validated(Config).gas.preset == name


def test_a_preset_builds_from_any_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "air5").mkdir()
    assert "tables_out/air5_rhoe.nc" in output_of("build", "air5")
    with pytest.raises(at.InputError, match=r"no such file.*did you mean 'argon'"):
        at.build("argn")
    with pytest.raises(at.InputError, match="`airtables build air` needs none"):
        at.build("configs/air.toml")


def test_the_options_that_init_suggests_work(tmp_path):
    text = output_of("init", "air11")
    for key in "mixture", "species", "precision", "compression", "frequency", "fields":
        text = text.replace(f"# {key} =", f"{key} =")
    assert "6 fields" in output_of("build", write(tmp_path, text), "--output", tmp_path)


@pytest.mark.slow
def test_build_is_plain_when_piped_and_draws_a_bar_on_a_terminal(tmp_path):
    write(tmp_path, SMALL_CONFIG)
    piped = run_cli("build", "gas.toml", cwd=tmp_path)
    assert piped.stdout.startswith("tables_out/gas_pT.nc: 40 p x 30 T")
    assert piped.stderr.endswith("Building 1,200 nodes, 347 kB, in tables_out.\n")

    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "airtables", "build", "gas.toml"]
    subprocess.run(
        command,
        cwd=tmp_path,
        stdout=subprocess.DEVNULL,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        check=True,
    )
    assert b"100%" in os.read(screen, 100_000)
    os.close(screen)
    os.close(terminal)


def test_info():
    text = " ".join(output_of("info", FIXTURE).split())
    error, p = at.open_table(FIXTURE).errors["p"], at.open_table(FIXTURE).dataset.p.values
    for part in [
        "air8",
        "energy zero 0K",
        "0.1 to 1 kg/m3, 4 points, log",
        "0 of 20 nodes",
        f"p Pa {error['linear']:.1e} {error['cubic']:.1e} value {p.min():.4g} {p.max():.4g}",
    ]:
        assert part in text


def test_listings():
    listed = " ".join(output_of("presets").split())
    assert all(name in listed for name in presets())
    assert "ideal 200 to 8,400 K yes yes N2 O2 NO N O" in listed
    assert [line.split()[0] for line in output_of("species", "he").splitlines()[1:]] == [
        "e-",
        "He",
        "He+",
        "He++",
    ]


def test_export_prints_the_settings(tmp_path):
    text = output_of(
        "export",
        FIXTURE,
        "--format",
        "athena",
        "--output",
        tmp_path / "air.tab",
        "--rho",
        "0.2",
        "0.4",
    )
    assert f"eos_file_name = {tmp_path / 'air.tab'}" in text
    assert "0.2 to 0.4 kg/m3" in text
    assert "largest error" in text


@pytest.mark.slow
def test_plot_writes_pictures(tmp_path):
    paths = output_of(
        "plot", FIXTURE, "--output", tmp_path, "--field", "X:NO", *["--p", "1atm", "--p", "0.5atm"]
    ).split()
    assert sorted(paths) == sorted(map(str, tmp_path.iterdir()))
    assert len(paths) == 7
    assert all(path.read_bytes().startswith(b"\x89PNG") for path in tmp_path.iterdir())


@pytest.mark.parametrize(
    "arguments",
    [
        "init air12",
        "state air11 --p 1e5",
        "state air11 --p -1 --T 300",
        "shock air5 --u 100 --p 1e5 --T 300",
        "info absent.nc",
        "build",
        "frobnicate",
    ],
)
def test_bad_input_exits_with_2_and_no_traceback(arguments):
    result = run_cli(*arguments.split())
    assert (result.returncode, result.stdout) == (2, "")
    assert "error:" in result.stderr.lower()
    assert "Traceback" not in result.stderr


def test_plot_without_matplotlib_names_the_extra():
    script = (
        "import sys; sys.modules['matplotlib'] = None; from airtables._cli.main import main; main()"
    )
    result = run_python("-c", script, "plot", FIXTURE)
    assert result.returncode == 1
    assert "-m pip install matplotlib" in result.stderr


def test_disabling_numba_stops_only_the_look_up_for_numba(tmp_path):
    script = f"import airtables as at; t = at.open_table({str(FIXTURE)!r})"
    script += "; print(t(rho=1, e=1e6).status)"
    result = run_python(
        "-c", script + "; t.scalar('p')", env={"NUMBA_DISABLE_JIT": "1"}, cwd=tmp_path
    )
    assert result.stdout == "0\n"
    assert "NUMBA_DISABLE_JIT is set" in result.stderr


def test_a_terminal_that_lacks_a_character_still_gets_its_report():
    words = "stagnation", "air5", "--u", "3000", "--altitude", "30 km", "--radius", "1"
    done = run_cli(*words, env={"PYTHONIOENCODING": "cp932"}, errors="replace")
    assert done.returncode == 0, done.stderr
    assert "heat_flux" in done.stdout

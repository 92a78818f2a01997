"""The `airtables` program: its commands, its messages and its exit status."""

import atexit
import gc
import logging
import sys
from typing import Annotated

import typer

from .._errors import AirtablesError, InputError
from .._version import __version__
from . import (
    ablation_command,
    entry_commands,
    export_commands,
    flow_commands,
    gas_commands,
    nozzle_commands,
    starter_commands,
    table_commands,
    web_commands,
)
from .interrupts import Interrupted, raise_on_signals

app = typer.Typer(
    name="airtables",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command("init")(starter_commands.init)
app.command("build")(table_commands.build)
app.command("info")(table_commands.info)
app.command("verify")(table_commands.verify)
app.command("plot")(export_commands.plot)
app.command("export", cls=export_commands.ExportCommand)(export_commands.export)
app.command("readers")(starter_commands.readers)
app.command("serve")(web_commands.serve)
app.command("state")(gas_commands.state)
app.command("burn")(gas_commands.burn)
app.command("spectrum")(gas_commands.spectrum)
app.command("shock")(flow_commands.shock)
app.command("relaxation")(entry_commands.relaxation)
app.command("stagnation")(entry_commands.stagnation)
app.command("riemann")(flow_commands.riemann)
app.command("detonation")(flow_commands.detonation)
app.command("nozzle")(nozzle_commands.nozzle)
app.command("rocket")(nozzle_commands.rocket)
app.command("compress")(flow_commands.compress)
app.command("ablation")(ablation_command.ablation)
app.command("presets")(starter_commands.list_presets)
app.command("species")(starter_commands.list_species)
app.command("compile")(starter_commands.compile_kernels)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"airtables {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    _version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version and exit.")
    ] = False,
) -> None:
    """Tables of high-temperature air in chemical equilibrium, for CFD codes.

    \b
    Example:
      airtables build air
      airtables state air --p "1 atm" --T 6000
    """


class _ToStandardError(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        # Looked up now, because a progress bar stands in for it while it runs.
        print(record.getMessage(), file=sys.stderr)


def main() -> None:
    log = logging.getLogger("airtables")
    log.addHandler(_ToStandardError())
    log.setLevel(logging.INFO)
    raise_on_signals()
    # A run makes little garbage, but collecting among the libraries' objects takes a second.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    try:
        app(prog_name="airtables")
    except AirtablesError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except MemoryError:
        sys.exit("error: out of memory; use fewer points, fields or workers")
    except Interrupted:
        sys.exit("interrupted")

"""The `airtables` program: its commands, its messages and its exit status."""

import atexit
import gc
import io
import logging
import sys
from collections.abc import Callable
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
from .repeats import NoValueDropped

app = typer.Typer(
    name="airtables",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
_COMMANDS: dict[str, Callable[..., None]] = {
    "init": starter_commands.init,
    "build": table_commands.build,
    "info": table_commands.info,
    "verify": table_commands.verify,
    "plot": export_commands.plot,
    "export": export_commands.export,
    "readers": starter_commands.readers,
    "serve": web_commands.serve,
    "state": gas_commands.state,
    "burn": gas_commands.burn,
    "spectrum": gas_commands.spectrum,
    "shock": flow_commands.shock,
    "cone": flow_commands.cone,
    "relaxation": entry_commands.relaxation,
    "stagnation": entry_commands.stagnation,
    "riemann": flow_commands.riemann,
    "detonation": flow_commands.detonation,
    "nozzle": nozzle_commands.nozzle,
    "kinetic-nozzle": nozzle_commands.kinetic_nozzle,
    "rocket": nozzle_commands.rocket,
    "compress": flow_commands.compress,
    "ablation": ablation_command.ablation,
    "presets": starter_commands.list_presets,
    "species": starter_commands.list_species,
    "compile": starter_commands.compile_kernels,
}
for _name, _command in _COMMANDS.items():
    _parser = export_commands.ExportCommand if _name == "export" else NoValueDropped
    app.command(_name, cls=_parser)(_command)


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
    if isinstance(sys.stdout, io.TextIOWrapper):  # its encoding may lack a letter, as of Damköhler
        sys.stdout.reconfigure(errors="backslashreplace")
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

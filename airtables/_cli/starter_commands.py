"""Commands that hand the user something to start from."""

import string
from pathlib import Path
from typing import Annotated

import typer

from .._errors import StorageError, match_name
from .._species.bundled import presets, read_bundled
from .output import print_columns

_PACKAGE = Path(__file__).parents[1]


def init(preset: Annotated[str, typer.Argument(help="See `airtables presets`.")]) -> None:
    """Print a commented configuration, ready to build.

    \b
    Example:
      airtables init air11 > air11.toml
    """
    from .._engine.recipe import preset_name

    name = preset_name(preset)
    chosen = presets()[name]
    template = string.Template((_PACKAGE / "_cli" / "starter.toml.in").read_text(encoding="utf-8"))
    text = template.substitute(
        name=name,
        summary=chosen.summary,
        species=", ".join(f'"{formula}"' for formula in chosen.species),
        mixture=", ".join(f"{formula} = {amount}" for formula, amount in chosen.mixture.items()),
        T_max=chosen.T_max,
        e_min=chosen.energies[0],
        e_max=chosen.energies[1],
    )
    print(text, end="")


def list_presets() -> None:
    """List the ready gases, and where each holds.

    \b
    Example:
      airtables presets
    """
    from .._gas.gas import Gas

    rows = [["preset", "what it is", "eos", "holds at 1 atm", "transport", "spectra", "species"]]
    for name, preset in presets().items():
        estimates = Gas(name).estimates
        low, high = preset.holds
        has = ["yes*" if kind in estimates else "yes" for kind in ("transport", "rates")]
        listed = (
            " ".join(preset.species)
            if len(preset.species) <= 8
            else f"{len(preset.species)} species"
        )
        rows.append([name, preset.summary, preset.eos, f"{low:,} to {high:,} K", *has, listed])
    print_columns(rows)
    print(
        "\nA preset holds where no state is flagged and the model error is under 1%."
        "\nThe range shifts with pressure; `airtables state` warns when a state is beyond it."
        "\n* Some of the data are estimates. `airtables init PRESET` lists every species."
    )


def list_species(
    elements: Annotated[
        list[str] | None, typer.Argument(help="Show only species made of these.")
    ] = None,
) -> None:
    """List the bundled species.

    \b
    Example:
      airtables species N O
    """
    wanted = {
        match_name("element", symbol, read_bundled("elements"), hint=False)
        for symbol in elements or ()
    }
    from .._species.datafile import bundled_source, rest_of_nasa

    by_elements: dict[str, list[str]] = {}
    for source, thermo in (
        (bundled_source("nasa9"), "nasa9"),
        (bundled_source("rrho"), "rrho"),
        (bundled_source("galcit"), "rrho"),
        (bundled_source("ions"), "either"),
        (bundled_source("plasma"), "plasma"),
        (rest_of_nasa(), "nasa9"),
    ):
        for name, record in source.species.items():
            if not wanted or record.elements.keys() <= wanted:
                span = f"{record.temperatures[0]:g} to {record.temperatures[-1]:g}"
                kind = (
                    "reactant"
                    if name in source.reactants_only
                    else "condensed"
                    if record.condensed
                    else "gas"
                )
                row = by_elements.setdefault(
                    name, [name, f"{record.molar_mass:.6g}", span, kind, ""]
                )
                row[4] += "" if thermo in row[4] else f"{thermo} "
    print_columns(
        [["species", "g/mol", "T [K]", "kind", "thermo"], *by_elements.values()], right=[1]
    )


def readers(
    output: Annotated[Path, typer.Option(metavar="DIR", help="Where to put the sources.")] = Path(),
    solver: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Write a library and tutorials: openfoam (the .com line) or openfoam.org.",
        ),
    ] = None,
) -> None:
    """Write out the readers for C and Fortran, or for OpenFOAM.

    \b
    Example:
      airtables readers --output src/airtables
      airtables readers --solver openfoam --output foam
    """
    from .._export.readers import write_readers

    print(*write_readers(output, solver), sep="\n")


def compile_kernels() -> None:
    """Compile every kernel now, for a container or a cluster.

    \b
    Example:
      airtables compile
    """
    from .._build.warming import compile_everything
    from .._compiled.cache import cache_directory

    if cache_directory() is None:
        raise StorageError(
            "no writable directory was found for the compiled code; set NUMBA_CACHE_DIR"
        )
    compile_everything()
    print(f"Every kernel is ready. Those that were compiled here are in {cache_directory()}")

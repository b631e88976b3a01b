"""python -m benchmarks [ROW]..."""

import os
import platform
import sys
from pathlib import Path

import click

from benchmarks import files, served, sumo
from benchmarks.measuring import ROOT, Options, Unavailable

#: Those that measure memory come first, while this process is still small.
ROWS = {
    row.__name__: row
    for row in (
        *(files.check, files.tenfold, files.corridor, files.archive),
        *(served.edits, served.paths, sumo.sumo, served.http, served.batch, served.workers),
    )
}
_LISTED = "\b\n" + "\n".join(f"{name:9}{row.__doc__}" for name, row in ROWS.items())


@click.command(epilog=_LISTED)
@click.argument("names", nargs=-1, type=click.Choice(list(ROWS)), metavar="[ROW]...")
@click.option("--repeat", type=click.IntRange(1), default=5, show_default=True, help="Runs of each side.")
@click.option(
    "--archive",
    type=click.Path(exists=True, dir_okay=False, resolve_path=True, path_type=Path),
    help="A year's CZPTT export, for `corridor` and `archive`.",
)
@click.option("--stations", type=click.IntRange(100), default=1000, show_default=True, help="Of the country.")
def main(names: tuple[str, ...], repeat: int, archive: Path | None, stations: int) -> None:
    """Measure these rows, or all. Exits with 1 if a target is missed."""
    options = Options(repeat, ROOT / "build" / "benchmarks", archive, stations)
    options.folder.mkdir(parents=True, exist_ok=True)
    machine = f"{os.cpu_count()} cores ({platform.machine()}), load {os.getloadavg()[0]:.1f}"
    click.echo(f"Python {platform.python_version()}, {machine}; medians of {repeat}")
    missed = False
    for name in (name for name in ROWS if name in (names or ROWS)):
        click.echo(f"\n{name}: {ROWS[name].__doc__}")
        try:
            for said, target, met in ROWS[name](options):
                click.echo(f"  {said}" + (f" ({'met' if met else 'MISSED'}: {target})" if target else ""))
                missed |= not met
        except Unavailable as reason:
            click.echo(f"  not measured: {reason}")
    sys.exit(missed)


main()

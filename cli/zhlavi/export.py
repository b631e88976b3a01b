"""`zhlavi examples` and `zhlavi openapi`: files that ship with the package, or are made from it."""

from pathlib import Path

import click

from zhlavi import services

EXAMPLES = Path(__file__).parent / "examples"
_FOLDER = click.Path(file_okay=False, path_type=Path)


@click.command()
@click.argument("folder", type=_FOLDER, metavar="DIR")
@click.option("--force", is_flag=True, help="Overwrite examples that you have changed.")
def examples(folder: Path, force: bool) -> None:
    """Write the shipped examples into DIR."""
    shipped = {
        folder / path.relative_to(EXAMPLES): path.read_bytes()
        for path in sorted(EXAMPLES.rglob("*"))
        if path.is_file() and path.suffix not in (".py", ".pyc")
    }
    changed = [
        str(path) for path, content in shipped.items() if path.exists() and path.read_bytes() != content
    ]
    if changed and not force:
        raise click.UsageError(
            f"this would overwrite your {', '.join(changed)}; choose another DIR, or --force"
        )
    _write(shipped)


@click.command()
@click.argument("folder", type=_FOLDER, metavar="[DIR]", default="openapi")
def openapi(folder: Path) -> None:
    """Write each service's OpenAPI document into DIR (openapi)."""
    _write({folder / f"{name}.json": openapi_file(name) for name in services.NAMES})


def openapi_file(service: str) -> bytes:
    from service_kit.documents import dumps
    from service_kit.web.openapi import describe

    return dumps(describe(services.load(service)), indent=True) + b"\n"


def _write(contents: dict[Path, bytes]) -> None:
    for path, content in contents.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        click.echo(path)

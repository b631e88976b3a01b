"""The `zhlavi` command. Each subcommand is imported only when it runs, so `zhlavi check` starts quickly."""

import pkgutil
from typing import Any

import click

from rail_topology.errors import InputError

_COMMANDS = {
    "check": "zhlavi.check:check",
    "call": "zhlavi.call:call",
    "convert": "zhlavi.convert:convert",
    "examples": "zhlavi.export:examples",
    "serve": "zhlavi.serve:serve",
    "worker": "zhlavi.serve:worker",
    "openapi": "zhlavi.export:openapi",
}
_MAX_SHOWN_FAULTS = 50


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return pkgutil.resolve_name(_COMMANDS[cmd_name]) if cmd_name in _COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        """Bad input, and a file that cannot be read or written, end any subcommand with exit code 2."""
        try:
            return super().invoke(ctx)
        except InputError as error:
            for fault in error.faults[:_MAX_SHOWN_FAULTS]:
                click.echo(f"Error: {fault}", err=True)
            if len(error.faults) > _MAX_SHOWN_FAULTS:
                click.echo(f"... and {len(error.faults) - _MAX_SHOWN_FAULTS} more", err=True)
        except OSError as error:
            if error.filename is None:
                raise
            click.echo(f"Error: {error.filename}: {error.strerror}", err=True)
        ctx.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="zhlavi")
def main() -> None:
    """Czech railway operating rules: routes, intervals, level crossings, ETCS and route setting."""

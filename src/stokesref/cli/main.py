"""The `stokesref` command: its subcommands, its warnings and its exit codes."""

import io
import sys
import warnings
from importlib import import_module
from typing import Any, NoReturn

import click

from stokesref import __version__
from stokesref.errors import InputError, StokesrefError, StokesrefWarning

COMMANDS = ("solve", "compare", "catalogue", "golden", "orbit", "sweep", "drift", "audit")


def _say(kind: str, message: object) -> None:
    click.echo(f"{kind}: {' '.join(str(message).split())}", err=True)


def _stop(message: object, code: int) -> NoReturn:
    _say("error", message)
    sys.exit(code)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"stokesref.cli.{cmd_name}").command if cmd_name in COMMANDS else None

    def main(self, *args: Any, **options: Any) -> NoReturn:
        """Turn each warning and each error into one line on standard error."""
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="replace")  # a Windows pipe cannot encode Greek
        with warnings.catch_warnings():
            warnings.simplefilter("default", StokesrefWarning)
            warnings.showwarning = lambda message, *_, **__: _say("warning", message)
            try:
                sys.exit(super().main(*args, **{**options, "standalone_mode": False}) or 0)
            except click.exceptions.NoArgsIsHelpError as error:
                error.show()
                sys.exit(2)
            except click.ClickException as error:
                _stop(error.format_message(), 2)
            except StokesrefError as error:
                _stop(error, 2 if isinstance(error, InputError) else 1)
            except click.Abort:
                _stop("interrupted", 130)


@click.group("stokesref", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def main() -> None:
    """Reference solutions, with error estimates, for Stokes-flow particle codes.

    Exit codes: 0 done or agreed; 1 a comparison or check failed, or the accuracy asked was not
    reached; 2 bad input.
    """

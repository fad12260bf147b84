"""The `ipm` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from importlib.metadata import version

from ipm.cli import explain, instances, report, solve, study

_COMMANDS = {
    "solve": (solve, "solve an MPS or CPLEX LP file"),
    "explain": (explain, "say why a model takes the iterations that it does"),
    "study": (study, "run the study; unknown arguments go to Snakemake"),
    "instances": (instances, "write instances as MPS files, for another solver"),
    "report": (report, "turn a sweep's runs into tables and figures"),
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit code."""
    # A name that the terminal cannot show must not end the program.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(
        prog="ipm", description="Interior-point methods for LPs, and a study of their iterations."
    )
    parser.add_argument("--version", action="version", version=f"ipm {version('ipm')}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, (module, purpose) in _COMMANDS.items():
        # An abbreviation could capture one of Snakemake's options.
        command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        module.add_arguments(command)

    args, extra = parser.parse_known_args(argv)
    if extra and args.command not in ("study", "instances"):
        commands.choices[args.command].error(f"unrecognized arguments: {' '.join(extra)}")
    args.extra = extra
    try:
        return _COMMANDS[args.command][0].run(args)
    except KeyboardInterrupt:
        print("ipm: interrupted", file=sys.stderr)
        return solve.ExitCode.INTERRUPTED

"""`ipm instances`: the problems of a sweep or an experiment, as MPS files."""

import argparse
from collections import Counter
from pathlib import Path

from ipm.cli.solve import ExitCode
from ipm.cli.terminal import complain, say, shown_warnings
from ipm.formats import write_mps


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("overrides", nargs="*", metavar="KEY=VALUE", help="as for ipm-sweep; lists are swept")
    add("-o", "--output", type=Path, default=Path("instances"), metavar="DIR", help="the folder")
    add("-cd", "--config-dir", metavar="DIR", help="a folder with configs and classes of your own")
    add("-m", "--multirun", action="store_true", help=argparse.SUPPRESS)  # always on
    parser.epilog = "For example: ipm instances instance=gaussian instance.n=16,32 -o lps"


def run(args: argparse.Namespace) -> int:
    """Write each instance once, and print its path. One that cannot be written stops no other."""
    # Imported here, because Hydra would slow every command.
    from ipm.study.planning.command_line import plan_sweep
    from ipm.study.planning.configs import Configs
    from ipm.study.store.instances import file_stem

    try:
        plan = plan_sweep(Configs(args.config_dir), args.overrides + args.extra, multirun=True)
        if not plan.instances:
            raise ValueError("this config selects no instance")
    except ValueError as error:
        complain("error", str(error))
        return ExitCode.BAD_INPUT
    code, seen = 0, Counter[str]()
    for family in plan.instances:
        seen[stem := file_stem(family)] += 1
        path = args.output / (f"{stem}.mps" if seen[stem] == 1 else f"{stem}_{seen[stem]}.mps")
        try:
            if family.kind != "linear":
                raise ValueError(f"MPS cannot hold a {family.kind} program")
            with shown_warnings():
                write_mps(family.build().explicit().lp, path)
        except (ValueError, OSError) as error:
            complain("error", f"{family.label}: {error}")
            code = ExitCode.OUTPUT_NOT_WRITTEN
        else:
            say(str(path))
    return code

"""`ipm study`: the packaged Snakemake workflow, from any folder."""

import argparse
import sys

from ipm.cli.solve import ExitCode
from ipm.study.paths import ROOT


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The options that are ours. Snakemake gets all the others."""
    parser.add_argument("-c", "--cores", default="all", help="how many cores to use (default: all)")
    parser.add_argument("--slurm", action="store_true", help="submit the jobs to Slurm")
    parser.add_argument(
        "-C",
        "--config",
        nargs="*",
        action="extend",
        default=[],
        metavar="KEY=VALUE",
        help="the study, its keys, and settings for all its runs",
    )
    parser.epilog = (
        "For example: ipm study --cores 2 --config study=smoke folder=my_lps. "
        "After Ctrl-C or a crash, the same command resumes the study."
    )


def run(args: argparse.Namespace) -> int:
    """Run Snakemake here, and return its exit code."""
    # Imported here, because Hydra and Snakemake would slow every command.
    from snakemake.cli import main as snakemake

    from ipm.study.execution.console import AT_END, INTERRUPTED
    from ipm.study.planning.study_options import for_snakemake

    try:
        arguments = ["--config", *map(for_snakemake, args.config)] if args.config else []
    except ValueError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    arguments += ["--snakefile", str(ROOT / "Snakefile"), "--cores", args.cores]
    if args.slurm:
        arguments += ["--profile", str(ROOT / "workflow" / "profiles" / "slurm")]
    # Snakemake's own lock outlives a killed study. The workflow locks the results folder.
    arguments += ["--scheduler", "greedy", "--rerun-incomplete", "--nolock", "--show-failed-logs"]
    try:
        with AT_END:
            snakemake(arguments + args.extra)
    except SystemExit as stop:
        if INTERRUPTED.is_set():
            return ExitCode.INTERRUPTED
        if isinstance(stop.code, str):
            print(stop.code, file=sys.stderr)
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    return 0

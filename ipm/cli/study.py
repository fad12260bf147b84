"""`ipm study`: the packaged Snakemake workflow, from any folder."""

import argparse
import sys
from pathlib import Path

from ipm.study.paths import ROOT


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The options that are ours. Snakemake gets all the others."""
    parser.add_argument("-c", "--cores", default="all", help="how many cores to use (default: all)")
    parser.add_argument("--slurm", action="store_true", help="submit the jobs to Slurm")
    parser.epilog = (
        "For example: ipm study --cores 2 --config study=smoke folder=my_lps. "
        "After a crash, the same command resumes the study."
    )


def run(args: argparse.Namespace) -> int:
    """Run Snakemake here, and return its exit code."""
    from filelock import FileLock, Timeout

    arguments = ["--snakefile", str(ROOT / "Snakefile"), "--cores", args.cores]
    if args.slurm:
        arguments += ["--profile", str(ROOT / "workflow" / "profiles" / "slurm")]
    # Snakemake's own lock outlives a killed study. This one goes with its process.
    arguments += ["--scheduler", "greedy", "--rerun-incomplete", "--nolock"]
    try:
        with FileLock(Path(".snakemake") / "ipm-study.lock", blocking=False):
            from snakemake.cli import main as snakemake

            snakemake(arguments + args.extra)
    except Timeout:
        print("error: another study is running in this folder", file=sys.stderr)
        return 1
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    return 0

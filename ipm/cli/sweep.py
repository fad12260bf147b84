"""`ipm-sweep`: runs from a Hydra command line, gathered in one runs.csv."""

import argparse
import os
import shlex
import sys
import tempfile
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

import pandas as pd
from filelock import Timeout
from omegaconf import DictConfig, OmegaConf

from ipm.analysis.statistics.best_settings import best_settings
from ipm.analysis.statistics.comparisons import comparisons
from ipm.analysis.statistics.measurements import MEASURES, measured_paths
from ipm.analysis.statistics.runs import is_users_method, prepare, select
from ipm.cli.launcher import ask_hydra, launch
from ipm.formats.names import printable
from ipm.instances.collection import fetch
from ipm.study.execution.jobs import solve
from ipm.study.execution.progress import Progress
from ipm.study.execution.tables import aggregate, collect, not_run
from ipm.study.planning.batches import estimated_seconds
from ipm.study.planning.command_line import ignored_settings, plan_sweep
from ipm.study.planning.configs import Configs
from ipm.study.planning.errors import ConfigError, explained
from ipm.study.planning.overrides import GROUPS, as_typed
from ipm.study.planning.plan import Plan
from ipm.study.store import read_runs
from ipm.study.store.cache import read_records
from ipm.study.store.record import RunRecord
from ipm.study.store.troubles import troubles
from ipm.study.store.workspace import Workspace
from ipm.support.platforms import check_launcher

EXAMPLE = "ipm-sweep -m algorithm=long_step,infeasible sigma=0.1,0.3 instance.n=64,256"
OUTPUT_KEYS = ("hydra.sweep.dir", "hydra.run.dir")
LONGEST_BATCH = 120.0  # seconds, by the estimate
MOST_ROWS_SHOWN = 12
INFOS = ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the sweep. The exit code is 2 for a bad config, and 1 if every run ends in an error."""
    args = _parser().parse_intermixed_args(argv)
    typed = [as_typed(text) for text in args.overrides]
    for_hydra = [text for text in typed if text.lstrip("+~").startswith(("hydra.", "hydra/"))]
    overrides = [text for text in typed if text not in for_hydra]
    workspace = None
    try:
        configs = Configs(args.config_dir)
        if args.cfg or args.info or args.shell_completion or args.hydra_help:
            ask_hydra(configs, args, typed)
            return 0
        if args.package or args.resolve:
            raise ConfigError("--package and --resolve go with --cfg")
        check_launcher(for_hydra)
        setup = configs.compose(for_hydra, with_hydra=True).hydra
        plan = plan_sweep(configs, overrides, args.multirun)
        absent = fetch(plan.public, say=partial(print, file=sys.stderr))
        if all(instance in absent for instance in plan.instances):
            reasons = not_run(collect(plan, [], absent)[1])
            raise ConfigError(" ".join(reasons) or "this config selects no runs")
        if ignored := ignored_settings(plan, overrides):
            print(f"warning: none of these runs uses {', '.join(ignored)}", file=sys.stderr)
        workspace = Workspace(args.output or _output_folder(setup, for_hydra))
        with workspace.lock():
            runs, lost = collect(plan, _sweep(workspace, plan, absent, setup, for_hydra), absent)
            aggregate(workspace, runs, lost, code_hash=plan.code, config={"overrides": overrides})
            return _summarise(workspace, not_run(lost))
    except Timeout:
        assert workspace
        print(f"error: another sweep or study is writing to {workspace.folder}", file=sys.stderr)
        return 1
    except (ConfigError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, ConfigError) else 1
    except KeyboardInterrupt:
        folder = shlex.quote(str(workspace.folder)) if workspace else ""
        hint = f"; to resume, repeat the command with --output {folder}" if folder else ""
        print(f"interrupted{hint}", file=sys.stderr)
        return 130


def _parser() -> argparse.ArgumentParser:
    groups = "\n".join(f"{group}: {', '.join(Configs().names(group))}" for group in GROUPS)
    parser = argparse.ArgumentParser(
        prog="ipm-sweep",
        description="Run algorithms on instances, and write one runs.csv.",
        epilog=f"{groups}\n\nFor example: {EXAMPLE}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("overrides", nargs="*", metavar="KEY=VALUE", help="Hydra overrides")
    add("-m", "--multirun", action="store_true", help="run every combination of listed values")
    add("-o", "--output", type=Path, help="a folder to write to, or to resume (default: a new one)")
    add("-cd", "--config-dir", help="a folder with configs and classes of your own")
    add = parser.add_argument_group("Hydra's own, which run nothing").add_argument
    add("-c", "--cfg", choices=["job", "hydra", "all"], help="print the config")
    add("-p", "--package", help="print only this part of it, such as instance or study")
    add("--resolve", action="store_true", help="fill in its interpolations")
    add("-i", "--info", nargs="?", const="all", choices=INFOS, help="print what Hydra knows")
    add("-sc", "--shell-completion", action="store_true", help="with install=bash, zsh or fish")
    add("--hydra-help", action="store_true", help="print Hydra's help")
    return parser


def _output_folder(setup: DictConfig, for_hydra: list[str]) -> Path:
    """The folder named in Hydra's way, or else a new one that no other sweep can get."""
    for key in OUTPUT_KEYS:
        if any(text.lstrip("+").startswith(f"{key}=") for text in for_hydra):
            with explained():
                return Path(str(OmegaConf.select(setup, key.removeprefix("hydra."))))
    Path("multirun").mkdir(exist_ok=True)
    made = tempfile.mkdtemp(prefix=f"{datetime.now():%Y-%m-%d_%H-%M-%S}_", dir="multirun")
    folder = Path("multirun") / Path(made).name
    folder.chmod(folder.parent.stat().st_mode)
    return folder


def _sweep(
    workspace: Workspace, plan: Plan, absent: Container, setup: DictConfig, for_hydra: list[str]
) -> list[RunRecord]:
    """Make the runs. A launcher gets only the parts that are not finished yet."""
    cache, runs = workspace.cache(plan.code), [s for s in plan.runs if s.instance not in absent]
    print(f"runs: {len(runs)}, output: {workspace.folder}", file=sys.stderr)
    with Progress(cache, runs) as progress:
        if setup.runtime.choices["hydra/launcher"] == "basic":
            return solve([spec for part in plan.parts.values() for spec in part.runs], cache)
        share = sum(map(estimated_seconds, runs)) / (2 * (os.cpu_count() or 1))
        plan = replace(plan, batch_seconds=min(share, LONGEST_BATCH))
        if parts := [k for k, own in plan.parts.items() if progress.to_run.intersection(own.runs)]:
            launch(workspace, plan, parts, for_hydra)
    return [record for spec in runs for record in read_records(cache.run_file(spec))]


def _summarise(workspace: Workspace, notices: list[str]) -> int:
    """Say how the runs ended, and return the exit code."""
    runs = read_runs(workspace.folder / "runs.csv")
    counts = Counter(runs.drop_duplicates("run_id")["status"])
    lines = [*notices, ", ".join(f"{k} {status}" for status, k in counts.most_common())]
    lines += troubles(list(runs.itertuples()), workspace.error_log)
    swept = select(prepare(runs), experiment="sweep")
    lines += _paths(swept) + _answer(swept)
    if (workspace.folder / "report.html").exists():
        lines.append("warning: the report in that folder is of an earlier table")
    lines.append(f"For tables and figures: ipm report {shlex.quote(str(workspace.folder))}")
    print(*lines, sep="\n", file=sys.stderr)
    print(workspace.folder / "runs.csv")
    return int(counts.keys() <= {"error", "unreadable", "unsupported"})


def _answer(runs: pd.DataFrame) -> list[str]:
    """The report's opening: each method's best setting, and how those compare."""
    if not runs["solved"].any():
        return []
    best, pairs = best_settings(runs), comparisons(runs)
    several = len({own.family for own in best}) > 1
    lines = [f"{own.algorithm}{f' on {own.family}' * several}: {own}" for own in best]
    lines = _first(lines, "methods and families")
    names = [printable(f"{pair['method']} against {pair['rival']}") for pair in pairs]
    width = max(map(len, names), default=0)
    # Built-in methods differ in much that is meant, which would bury the best settings.
    tells_differences = is_users_method(runs).any() or all(own.tried == 1 for own in best)
    lines += [f"{'':{width}}  wins / ties / losses  sign test p  ratio of counts"] * bool(pairs)
    for name, pair in zip(names[:MOST_ROWS_SHOWN], pairs, strict=False):
        lines.append(f"{name:{width}}  {pair['duel']!s:^20}  {pair['p']:^11.2g}  {pair['ratio']}")
        lines += [f"    differs in {phrase}" for phrase in pair["differences"] if tells_differences]
    lines += _first(names, "pairs")[MOST_ROWS_SHOWN:]
    return list(map(printable, lines))


def _first(lines: list[str], what: str) -> list[str]:
    more = len(lines) - MOST_ROWS_SHOWN
    return lines[:MOST_ROWS_SHOWN] + [f"The report has {more} more {what}."] * (more > 0)


def _paths(runs: pd.DataFrame) -> list[str]:
    """The first of the central paths that were measured."""
    paths = [path for path in measured_paths(runs) if path["status"] == "measured"]
    lines = []
    for path in paths:
        values = ", ".join(f"{key} {path[key]:.3g}" for key in MEASURES if pd.notna(path[key]))
        counts = f"; iterations: {path['counts']}" if path["counts"] else ""
        lines.append(printable(f"{path['instance']}: {values}{counts}"))
    return _first(lines, "paths")


if __name__ == "__main__":
    sys.exit(main())

import re
import shlex
import sys
from functools import partial
from pathlib import Path

from snakemake.utils import validate

from ipm.study.execution.console import Console
from ipm.study.execution.outdated import Outdated
from ipm.study.execution.workflow import StudyJobs
from ipm.study.paths import PACKAGE
from ipm.study.planning.errors import ConfigError, explained_by_schema
from ipm.study.planning.study_options import as_typed

try:
    options = as_typed(config, workflow.config_settings.config_args)
    with explained_by_schema():
        validate(options, "../schemas/config.schema.yaml", set_default=False)
    study = StudyJobs(options)
except (ConfigError, OSError) as error:
    print(f"error: {error}", file=sys.stderr)
    sys.exit(2)

RESULTS = study.folder
ENVIRONMENT = "../envs/ipm.yaml"

# That environment holds the libraries. The package itself is the one that planned the study.
if any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method):
    shell.prefix(f"set -euo pipefail; export PYTHONPATH={shlex.quote(str(PACKAGE.parent))}; ")


def is_executing():
    """Whether jobs are to run, and not just to be listed or drawn."""
    return workflow.is_main_process and workflow.execution_settings and not workflow.dryrun


outdated = Outdated(study, may_download=is_executing)
console = Console(study, lambda: [f for job in workflow.dag.jobs for f in job.output], is_executing)


def rerun_if(is_outdated, output):
    """An input function that adds no file, but forces a job whose output is of other settings."""

    def check(wildcards):
        path = str(output).format(**wildcards)
        if workflow.is_main_process and Path(path).exists() and is_outdated(*wildcards):
            workflow.dag.forcefiles.add(path)
        return []

    return check


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


def instances_of(experiment):
    return [RESULTS / "instances" / experiment] if study.plans[experiment].generated else []


def downloads_of(experiment):
    collections = dict.fromkeys(member.collection for member in study.plans[experiment].public)
    return [RESULTS / "downloads" / f"{name}.json" for name in collections]


def tables_of(experiment):
    return [study.table_file(experiment), RESULTS / "work" / "lost" / f"{experiment}.json"]


def part_of(wildcards):
    return study.plans[wildcards.experiment].parts[wildcards.part]


def figure_files(names, category):
    """Each figure as PNG, which `snakemake --report` shows, and as PDF."""
    pictures = [report(RESULTS / "figures" / f"{name}.png", category=category) for name in names]
    return pictures + [RESULTS / "figures" / f"{name}.pdf" for name in names]


def files_of(question):
    tables = [RESULTS / "tables" / f"{question}.{suffix}" for suffix in ("csv", "tex")]
    return figure_files(study.questions[question]["figures"], "Evidence") + tables


wildcard_constraints:
    experiment=one_of(study.plans),
    collection=one_of(study.public),
    part=r"\d+",


onstart:
    shown = workflow.output_settings
    console.start(verbose=shown.verbose or shown.printshellcmds)


onsuccess:
    console.succeed()

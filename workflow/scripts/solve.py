import sys

sys.stderr = open(snakemake.log[0], "w", buffering=1)

from pathlib import Path

from ipm.study.execution.jobs import solve
from ipm.study.planning.plan import Plan
from ipm.study.store.cache import write_records
from ipm.study.store.workspace import Workspace

plan = Plan.read(snakemake.input.plan)
runs = plan.parts[snakemake.wildcards.part].runs
cache = Workspace(snakemake.params.folder).cache(plan.code)
instances = next(map(Path, snakemake.input.instances), None)
write_records(solve(runs, cache, instances, log=sys.stderr), Path(snakemake.output[0]))

import sys

sys.stderr = open(snakemake.log[0], "w", buffering=1)

from pathlib import Path

from ipm.study.execution.jobs import generate
from ipm.study.planning.plan import Plan

generate(Plan.read(snakemake.input.plan), Path(snakemake.output[0]))

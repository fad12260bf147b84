import sys

sys.stderr = open(snakemake.log[0], "w", buffering=1)

from pathlib import Path

from ipm.study.store import read_runs, write_runs

runs = read_runs(snakemake.input[0])
write_runs(runs[runs["experiment"] == snakemake.wildcards.kept], snakemake.output[0])
Path(snakemake.output[1]).write_text("[]")

import sys

sys.stderr = open(snakemake.log[0], "w", buffering=1)

from pathlib import Path

from ipm.analysis.report.publish import publish

try:
    publish(Path(snakemake.input[0]).parent, "results/published")
except ValueError as refusal:
    print(message := f"error: nothing was published, because {refusal}", file=sys.__stderr__)
    sys.exit(message)

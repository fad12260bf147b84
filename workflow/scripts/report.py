import sys

sys.stderr = open(snakemake.log[0], "w", buffering=1)

from pathlib import Path

from ipm.analysis.report.answers import Answer, fill_in
from ipm.analysis.report.page import write_report

answered = {file.stem: Answer.read(file) for file in map(Path, snakemake.input.answers)}
write_report(Path(snakemake.output[0]).parent, answered=answered)
fill_in(map(Path, snakemake.output))

import sys

sys.stderr = open(snakemake.log[0], "w", buffering=1)

from pathlib import Path

from ipm.analysis.report.answers import answer, fill_in
from ipm.analysis.report.folder import study_of
from ipm.instances.folder import file_checksum
from ipm.study.execution.tables import joined
from ipm.study.store import read_runs

tables, target = list(map(Path, snakemake.input.tables)), Path(snakemake.output.answer)
study = study_of(joined(list(map(read_runs, tables))), {})
found = answer(study, target.stem, folder := target.parents[1])
found.made_from = snakemake.params.version, {table.stem: file_checksum(table) for table in tables}
found.files = sorted({*found.files, *(str(Path(f).relative_to(folder)) for f in snakemake.output)})
found.write(target)
fill_in(map(Path, snakemake.output))

import sys

sys.stderr = open(snakemake.log[0], "w", buffering=1)

import json
from pathlib import Path

from ipm.instances.folder import file_checksum
from ipm.study.execution.tables import aggregate, joined
from ipm.study.store import read_runs
from ipm.study.store.workspace import Workspace

tables = list(map(Path, snakemake.input.tables))
lost = [row for file in snakemake.input.lost for row in json.loads(Path(file).read_text("utf-8"))]
facts = snakemake.params.facts | {"tables": {table.stem: file_checksum(table) for table in tables}}
workspace = Workspace(Path(snakemake.output[0]).parent)
aggregate(workspace, joined(list(map(read_runs, tables))), lost, **facts)

import sys

sys.stderr = open(snakemake.log[0], "w", buffering=1)

from pathlib import Path

from ipm.study.execution.jobs import download


def say(line: str) -> None:
    for stream in (sys.stderr, sys.__stderr__):  # the user is waiting
        print(line, file=stream)


download(snakemake.wildcards.collection, snakemake.params.names, Path(snakemake.output[0]), say)

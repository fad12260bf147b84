import sys

sys.stderr = open(snakemake.log[0], "w", buffering=1)

from pathlib import Path

# A table must never lie beside a plan that it was not made from. Its runs stay in the cache.
snakemake.params.table.unlink(missing_ok=True)
Path(snakemake.output[0]).write_text(snakemake.params.text, encoding="utf-8")
print(f"wrote {snakemake.output[0]}", file=sys.stderr)

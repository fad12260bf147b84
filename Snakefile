"""How many iterations do interior-point methods need?

    snakemake --cores 2 [--config study=smoke|default|full folder=MY_LPS config_dir=MY_CONFIGS]
"""

include: "workflow/rules/common.smk"


rule all:
    input:
        RESULTS / "report.html",


include: "workflow/rules/instances.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/aggregate.smk"
include: "workflow/rules/report.smk"

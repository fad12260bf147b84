# How many iterations do interior-point methods need?
#
#   snakemake --cores 2                                  the default study, and its paper
#   snakemake --cores 2 results/default/runs/fits.csv    one experiment
#   snakemake --cores 2 results/smoke/figures/tolerance.png --config study=smoke


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/instances.smk"
include: "workflow/rules/runs.smk"
include: "workflow/rules/analysis.smk"


rule all:
    default_target: True
    input:
        [instances_of(name) for name in study.plans],
        [study.table_file(name) for name in study.experiments],
        rules.report.output,

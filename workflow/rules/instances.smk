localrules:
    plan,
    download,


rule plan:
    """Write down an experiment's grids, with the study's sizes filled in."""
    input:
        rerun_if(outdated.plan, study.plan_file("{experiment}")),
    output:
        study.plan_file("{experiment}"),
    log:
        RESULTS / "logs" / "plan" / "{experiment}.log",
    conda:
        ENVIRONMENT
    params:
        text=lambda wildcards: study.plans[wildcards.experiment].text,
        table=lambda wildcards: study.table_file(wildcards.experiment),
    script:
        "../scripts/plan.py"


rule download:
    """Fetch a public collection to the data folder, and list the files that cannot be had."""
    input:
        rerun_if(outdated.download, RESULTS / "downloads" / "{collection}.json"),
    output:
        RESULTS / "downloads" / "{collection}.json",
    log:
        RESULTS / "logs" / "download" / "{collection}.log",
    conda:
        ENVIRONMENT
    params:
        names=lambda wildcards: [
            f"{member.set}/{member.name}" for member in study.public[wildcards.collection]
        ],
    script:
        "../scripts/download.py"


rule generate:
    """Build an experiment's random instances, each in a file named by its family, size and seed."""
    input:
        rerun_if(outdated.generate, RESULTS / "instances" / "{experiment}"),
        plan=rules.plan.output[0],
    output:
        directory(RESULTS / "instances" / "{experiment}"),
    log:
        RESULTS / "logs" / "generate" / "{experiment}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards: max(
            part.megabytes for part in study.plans[wildcards.experiment].parts.values()
        ),
        runtime=30,
    script:
        "../scripts/generate.py"

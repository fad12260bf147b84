localrules:
    collect,
    keep,


rule solve:
    """Make one part of an experiment's runs. Each is cached as it ends."""
    input:
        plan=rules.plan.output[0],
        # The plan says which problems are meant, so a new copy of them changes no run.
        instances=lambda wildcards: ancient(instances_of(wildcards.experiment)),
        downloads=lambda wildcards: ancient(downloads_of(wildcards.experiment)),
    output:
        RESULTS / "work" / "parts" / "{experiment}" / "{part}.jsonl",
    log:
        RESULTS / "logs" / "solve" / "{experiment}" / "{part}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, attempt: attempt * part_of(wildcards).megabytes,
        runtime=lambda wildcards, attempt: attempt * part_of(wildcards).minutes,
    params:
        folder=RESULTS,
    script:
        "../scripts/solve.py"


rule collect:
    """Gather an experiment's runs in a table."""
    input:
        plan=rules.plan.output[0],
        parts=lambda wildcards: expand(
            rules.solve.output, part=study.plans[wildcards.experiment].parts, **wildcards
        ),
        downloads=lambda wildcards: ancient(downloads_of(wildcards.experiment)),
    output:
        tables_of("{experiment}"),
    log:
        RESULTS / "logs" / "collect" / "{experiment}.log",
    conda:
        ENVIRONMENT
    params:
        borrow=study.borrows,
    script:
        "../scripts/collect.py"


rule keep:
    """Take an experiment's table from runs.csv, if `experiments=…` leaves it out and it has none."""
    input:
        before_update(RESULTS / "runs.csv"),
    output:
        tables_of("{kept}"),
    log:
        RESULTS / "logs" / "keep" / "{kept}.log",
    wildcard_constraints:
        kept=one_of(name for name in study.kept if not all(map(Path.exists, tables_of(name)))),
    conda:
        ENVIRONMENT
    script:
        "../scripts/keep.py"


rule aggregate:
    """Gather all runs in one table, and note what they were made with."""
    input:
        rerun_if(outdated.aggregate, RESULTS / "runs.csv"),
        tables=[tables_of(name)[0] for name in study.experiments],
        lost=[tables_of(name)[1] for name in study.experiments],
    output:
        RESULTS / "runs.csv",
        report(RESULTS / "provenance.json", category="Report"),
    log:
        RESULTS / "logs" / "aggregate.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        facts=study.facts,
    script:
        "../scripts/aggregate.py"

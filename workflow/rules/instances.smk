batch_needing = {batch.instances_key: batch for batch in study.batches.values()}


rule instances:
    """Generate or read the LPs of one batch."""
    output:
        work.instances_file("{key}"),
    params:
        order=str(work.order_file("{key}")),
    threads: 1
    resources:
        mem_mb=lambda wildcards: batch_needing[wildcards.key].megabytes,
        runtime=30,
    shell:
        "{PYTHON} {SCRIPTS:q}/job.py instances {params.order:q}"

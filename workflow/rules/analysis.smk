# One rule for each question, since each has figures of its own. configs/questions.yaml lists them.
for question, entry in study.questions.items():

    rule:
        name:
            f"analyse_{question}"
        input:
            rerun_if(partial(outdated.analyse, question), RESULTS / "answers" / f"{question}.json"),
            tables=[study.table_file(name) for name in entry["reads"]],
        output:
            files_of(question),
            answer=RESULTS / "answers" / f"{question}.json",
        log:
            RESULTS / "logs" / "analyse" / f"{question}.log",
        conda:
            ENVIRONMENT
        resources:
            mem_mb=2000,
            runtime=15,
        params:
            version=study.analysis_version,
        script:
            "../scripts/analyse.py"


rule report:
    """Write the paper, its appendix and the table of verdicts."""
    input:
        rerun_if(outdated.report, RESULTS / "report.html"),
        rules.aggregate.output,
        [file for name in study.questions for file in files_of(name) if str(file).endswith("png")],
        answers=[RESULTS / "answers" / f"{question}.json" for question in study.questions],
    output:
        report(RESULTS / "report.html", category="Report"),
        RESULTS / "report.md",
        report(RESULTS / "claims.csv", category="Report"),
        [report(RESULTS / "appendix.html", category="Report")] * bool(study.paper_figures),
        figure_files(study.paper_figures, "Paper"),
    log:
        RESULTS / "logs" / "report.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=3000,
        runtime=30,
    params:
        version=study.analysis_version,
    script:
        "../scripts/report.py"


rule publish:
    """Copy this study's report, figures, verdicts and runs to results/published."""

    # It names no output: Snakemake would delete the published study before making the new one.
    input:
        RESULTS / "report.html",
    log:
        RESULTS / "logs" / "publish.log",
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/publish.py"

from dynconn.wiring.targets import preprocessing, quality_logs


rule report_page:
    """A study's page: findings, sections, quality and methods."""
    input:
        unpack(lambda w: preprocessing(study(w))),
        logs=lambda w: quality_logs(study(w)),
        sections=lambda w: [
            f"results/{w.study}/{name}/section.json" for name in study(w).settings.analyses
        ],
    output:
        page=report("reports/{study}.html", category="{study}"),
        quality="results/{study}/quality.tsv",
        summary="results/{study}/summary.json",
    log:
        "results/{study}/logs/page.log",
    conda:
        "../../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=memory(600, per_input_mb=0.01),
        runtime=minutes(5),
    params:
        **step(
            "report.page",
            name=lambda w: w.study,
            n_subjects=lambda w: len(study(w).subjects),
            simulated=lambda w: study(w).simulated,
            preprocess=lambda w: study(w).settings.preprocess,
            epoching=lambda w: study(w).settings.epochs,
            seed=plan.config.seed,
        ),
    shell:
        RUN_STEP


rule report_index:
    """The page that links to all the others."""
    input:
        summaries=plan.summaries(),
    output:
        index="reports/index.html",
    log:
        "results/index.log",
    conda:
        "../../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=memory(300),
        runtime=minutes(2),
    params:
        **step("report.index"),
    shell:
        RUN_STEP

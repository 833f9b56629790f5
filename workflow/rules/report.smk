from dynconn.wiring.jobs import stamp
from dynconn.wiring.provenance import input_files, planned_provenance
from dynconn.wiring.targets import SUBJECT_PAGES, preprocessing, quality_logs, subject_pages


rule provenance_inputs:
    """The checksum of every file that a study reads."""
    input:
        files=lambda w: input_files(study(w)),
    output:
        checksums="results/{study}/checksums.json",
    log:
        "results/{study}/logs/checksums.log",
    conda:
        "../../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=memory(300),
        runtime=minutes(5, per_input_mb=0.001),
    params:
        **step("report.inputs", stamp=lambda w: stamp(input_files(study(w)))),
    shell:
        RUN_STEP


rule subject_pages:
    input:
        [folder for each in plan.studies.values() for folder in subject_pages(each)],


rule report_subjects:
    """A page per subject that shows the cleaning."""
    input:
        cleaned=lambda w: preprocessing(study(w))["cleaned"],
        epochs=lambda w: preprocessing(study(w))["epochs"],
    output:
        pages=directory(SUBJECT_PAGES),
    log:
        "results/{study}/logs/subject_pages.log",
    localrule: True
    conda:
        "../../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=memory(400),
        runtime=minutes(15),
    params:
        **step(
            "report.subjects",
            subjects=lambda w: list(study(w).subjects),
            name=lambda w: w.study,
            simulated=lambda w: study(w).simulated,
            table=lambda w: getattr(study(w).settings.preprocess.overrides, "name", None),
        ),
    shell:
        RUN_STEP


rule report_page:
    """A study's page: findings, sections, quality and methods; and its provenance."""
    input:
        unpack(lambda w: preprocessing(study(w))),
        checksums=rules.provenance_inputs.output.checksums,
        logs=lambda w: quality_logs(study(w)),
        subject_pages=lambda w: subject_pages(study(w)),
        sections=lambda w: [
            f"results/{w.study}/{name}/section.json" for name in study(w).settings.analyses
        ],
    output:
        page=report("reports/{study}.html", category="{study}"),
        quality="results/{study}/quality.tsv",
        overview_table="results/{study}/overview.tsv",
        balance_table="results/{study}/artefact_balance.tsv",
        summary="results/{study}/summary.json",
        provenance="results/{study}/provenance.json",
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
            groups=lambda w: study(w).groups(),
            seed=plan.config.seed,
            planned=lambda w: planned_provenance(
                plan, w.study, ROOT / "envs" if step.in_conda else None
            ),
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
    localrule: True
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

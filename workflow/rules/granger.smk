from dynconn.settings.analyses import granger as granger_settings

GRANGER_BOLD = "results/{study}/granger/bold/{subject}"
GRANGER_MODEL = "results/{study}/granger/subjects/{subject}.nc"


rule granger:
    input:
        plan.sections("granger"),


rule granger_fit:
    """A subject's links, and its directed influence by each method."""
    input:
        bold=GRANGER_BOLD,
        arrays=lambda w: [row.arrays for row in study(w).subjects[w.subject] if row.arrays][:1],
    output:
        model=GRANGER_MODEL,
    log:
        "results/{study}/logs/granger/subjects/{subject}.log",
    conda:
        "../../envs/preprocess.yaml"
    threads: 1
    resources:
        mem_mb=memory(1500, per_input_mb=250),
        runtime=minutes(15, per_input_mb=2),
    params:
        **step(
            "granger.fit",
            subject=lambda w: study(w).subjects[w.subject][0].subject,
            settings=lambda w: study(w).analysis("granger").only(granger_settings.ModelSettings),
            cells=lambda w: [
                (row.condition or "", row.session if study(w).design.sessions else "")
                for row in study(w).subjects[w.subject]
            ],
            seed=plan.config.seed,
        ),
    shell:
        RUN_STEP


rule granger_tables:
    """Every subject's links, edges, atoms and prediction errors, and the group's."""
    input:
        models=lambda w: study(w).each_subject(GRANGER_MODEL),
        bold=lambda w: study(w).each_subject(GRANGER_BOLD),
    output:
        links="results/{study}/granger/links.tsv",
        group_links="results/{study}/granger/group_links.tsv",
        link_tests="results/{study}/granger/link_tests.tsv",
        link_subjects="results/{study}/granger/link_subjects.tsv",
        edges="results/{study}/granger/edges.tsv",
        group_edges="results/{study}/granger/group_edges.tsv",
        prediction="results/{study}/granger/prediction.tsv",
        atoms="results/{study}/granger/atoms.tsv",
        quality="results/{study}/granger/quality.tsv",
    log:
        "results/{study}/logs/granger/tables.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=6),
        runtime=minutes(10, per_input_mb=0.02),
    params:
        **step(
            "granger.tables",
            settings=lambda w: study(w).analysis("granger").only(granger_settings.GroupSettings),
            design=lambda w: study(w).design,
            seed=plan.config.seed,
        ),
    shell:
        RUN_STEP


rule granger_section:
    """Draw the results."""
    input:
        **rules.granger_tables.output,
        models=lambda w: study(w).each_subject(GRANGER_MODEL),
        bold=lambda w: study(w).each_subject(GRANGER_BOLD),
        truth=lambda w: study(w).truth()[:1],
    output:
        section="results/{study}/granger/section.json",
        figures=report(
            directory("reports/{study}/granger"),
            patterns=["{name}.svg"],
            category="{study}",
            subcategory="Directed influence",
        ),
    log:
        "results/{study}/logs/granger/section.log",
    conda:
        "../../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=memory(1200),
        runtime=minutes(10),
    params:
        **step(
            "granger.section",
            settings=lambda w: study(w).analysis("granger"),
            design=lambda w: study(w).design,
        ),
    shell:
        RUN_STEP

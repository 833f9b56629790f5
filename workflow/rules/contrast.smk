from dynconn.settings.analyses.contrast import ComparisonSettings, NetworkSettings

# With one subject, blocks of trials stand in for subjects.
contrast_units = lambda w: study(w).each_subject(
    "results/{study}/contrast/subjects/{subject}.nc"
    if len(study(w).subjects) > 1
    else "results/{study}/contrast/blocks/{subject}.nc"
)


rule contrast:
    input:
        plan.sections("contrast"),


rule contrast_networks:
    """A subject's network in each condition; a lone subject's, per block of trials."""
    input:
        epochs=EPOCHS,
    output:
        networks="results/{study}/contrast/{units,subjects|blocks}/{subject}.nc",
    log:
        "results/{study}/logs/contrast/{units}/{subject}.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(600, per_input_mb=10),
        runtime=minutes(10, per_input_mb=0.05),
    params:
        **step(
            "contrast.networks",
            in_blocks=lambda w: w.units == "blocks",
            reference=lambda w: study(w).settings.preprocess.reference,
            min_trials=lambda w: study(w).settings.epochs.min_trials,
            settings=lambda w: study(w).analysis("contrast").only(NetworkSettings),
        ),
    shell:
        RUN_STEP


rule contrast_align:
    """Networks on the channels and times that all subjects have, where those differ."""
    input:
        epochs=lambda w: study(w).each_subject(EPOCHS),
        cohort=COHORT,
    output:
        aligned=directory("results/{study}/contrast/aligned"),
    log:
        "results/{study}/logs/contrast/align.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(2000, per_input_mb=0.5),
        runtime=minutes(10, per_input_mb=0.05),
    params:
        **step(
            "contrast.align",
            reference=lambda w: study(w).settings.preprocess.reference,
            min_trials=lambda w: study(w).settings.epochs.min_trials,
            settings=lambda w: study(w).analysis("contrast").only(NetworkSettings),
        ),
    shell:
        RUN_STEP


rule contrast_compare:
    """Distances among all networks, and the tests between conditions and groups."""
    input:
        networks=contrast_units,
        aligned=rules.contrast_align.output.aligned,
        cohort=COHORT,
    output:
        tests="results/{study}/contrast/tests.tsv",
        edges="results/{study}/contrast/edges.tsv",
        lobes="results/{study}/contrast/lobes.tsv",
        lobe_tests="results/{study}/contrast/lobe_tests.tsv",
        arrays="results/{study}/contrast/networks.nc",
    log:
        "results/{study}/logs/contrast/compare.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=15),
        runtime=minutes(20, per_input_mb=0.5),
    params:
        **step(
            "contrast.compare",
            settings=lambda w: study(w).analysis("contrast").only(ComparisonSettings),
            seed=plan.config.seed,
        ),
    shell:
        RUN_STEP


rule contrast_section:
    """Draw the results."""
    input:
        **rules.contrast_compare.output,
        truth=lambda w: study(w).truth()[:1],
    output:
        section="results/{study}/contrast/section.json",
        figures=report(
            directory("reports/{study}/contrast"),
            patterns=["{name}.svg"],
            category="{study}",
            subcategory="Network contrasts",
        ),
    log:
        "results/{study}/logs/contrast/section.log",
    conda:
        "../../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000, per_input_mb=2),
        runtime=minutes(10),
    params:
        **step("contrast.section", settings=lambda w: study(w).analysis("contrast")),
    shell:
        RUN_STEP

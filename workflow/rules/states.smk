from dynconn.settings.analyses.states import (
    ChangePointSettings,
    ConnectivitySettings,
    SummarySettings,
)

# With one subject, blocks of trials stand in for subjects.
states_units = lambda w: study(w).each_subject(
    "results/{study}/states/subjects/{subject}.nc"
    if len(study(w).subjects) > 1
    else "results/{study}/states/blocks/{subject}.nc"
)


rule states:
    input:
        plan.sections("states"),


rule states_connectivity:
    """A subject's time-varying networks; a lone subject's, per block of trials."""
    input:
        epochs=EPOCHS,
    output:
        networks="results/{study}/states/{units,subjects|blocks}/{subject}.nc",
    log:
        "results/{study}/logs/states/{units}/{subject}.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=20),
        runtime=minutes(10, per_input_mb=0.2),
    params:
        **step(
            "states.connectivity",
            in_blocks=lambda w: w.units == "blocks",
            reference=lambda w: study(w).settings.preprocess.reference,
            min_trials=lambda w: study(w).settings.epochs.min_trials,
            settings=lambda w: study(w).analysis("states").only(ConnectivitySettings),
        ),
    shell:
        RUN_STEP


rule states_align:
    """Networks on the channels and times that all subjects have, where those differ."""
    input:
        epochs=lambda w: study(w).each_subject(EPOCHS),
        cohort=COHORT,
    output:
        aligned=directory("results/{study}/states/aligned"),
    log:
        "results/{study}/logs/states/align.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(2000, per_input_mb=0.5),
        runtime=minutes(10, per_input_mb=0.2),
    params:
        **step(
            "states.align",
            reference=lambda w: study(w).settings.preprocess.reference,
            min_trials=lambda w: study(w).settings.epochs.min_trials,
            settings=lambda w: study(w).analysis("states").only(ConnectivitySettings),
        ),
    shell:
        RUN_STEP


rule states_change_points:
    """When the group's network changes, by each method."""
    input:
        networks=states_units,
        aligned=rules.states_align.output.aligned,
        cohort=COHORT,
    output:
        change_points="results/{study}/states/change_points.tsv",
        evidence="results/{study}/states/evidence.nc",
    log:
        "results/{study}/logs/states/change_points.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=3),
        runtime=minutes(20, per_input_mb=0.2),
    params:
        **step(
            "states.change_points",
            settings=lambda w: study(w).analysis("states").only(ChangePointSettings),
            seed=plan.config.seed,
        ),
    shell:
        RUN_STEP


rule states_summaries:
    """A map per state, with its significant edges and hubs."""
    input:
        networks=states_units,
        aligned=rules.states_align.output.aligned,
        cohort=COHORT,
        change_points=rules.states_change_points.output.change_points,
    output:
        states="results/{study}/states/states.tsv",
        edges="results/{study}/states/edges.tsv",
        hubs="results/{study}/states/hubs.tsv",
        maps="results/{study}/states/maps.nc",
    log:
        "results/{study}/logs/states/summaries.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=3),
        runtime=minutes(20, per_input_mb=0.1),
    params:
        **step(
            "states.summaries",
            methods=lambda w: study(w).analysis("states").methods,
            settings=lambda w: study(w).analysis("states").only(SummarySettings),
            seed=plan.config.seed,
        ),
    shell:
        RUN_STEP


rule states_section:
    """Draw the results."""
    input:
        **rules.states_change_points.output,
        **rules.states_summaries.output,
        truth=lambda w: study(w).truth()[:1],
    output:
        section="results/{study}/states/section.json",
        figures=report(
            directory("reports/{study}/states"),
            patterns=["{name}.svg"],
            category="{study}",
            subcategory="Network states",
        ),
    log:
        "results/{study}/logs/states/section.log",
    conda:
        "../../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000),
        runtime=minutes(10),
    params:
        **step(
            "states.section",
            lone_subject=lambda w: len(study(w).subjects) == 1,
            settings=lambda w: study(w).analysis("states"),
        ),
    shell:
        RUN_STEP

from dynconn.settings.analyses.sources import EstimateSettings, GroupSettings

SOURCES_FOLDER = "results/{study}/sources/subjects/{subject}"
SOURCES_WINDOW = "results/{study}/sources/window.json"
sources_settings = lambda w: study(w).analysis("sources")
sources_window = lambda w: [SOURCES_WINDOW] if sources_settings(w).window == "response" else []
sources_label = lambda w: study(w).subjects[w.subject][0].subject


rule sources:
    input:
        plan.sections("sources"),


rule sources_window:
    """The window of the group's response, where the config names none."""
    input:
        epochs=lambda w: study(w).each_subject(EPOCHS),
        cohort=COHORT,
    output:
        window=SOURCES_WINDOW,
    log:
        "results/{study}/logs/sources/window.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(2000, per_input_mb=0.2),
        runtime=minutes(10, per_input_mb=0.01),
    params:
        **step("sources.window", differences=lambda w: sources_settings(w).differences),
    shell:
        RUN_STEP


rule sources_estimate:
    """A subject's sources by each solver, and their band power."""
    input:
        epochs=EPOCHS,
        head="results/template_head.nc",
        forward=lambda w: sources_settings(w).forward_files(sources_label(w)),
        atlas=lambda w: sources_settings(w).atlas_files(sources_label(w)),
        window=sources_window,
    output:
        folder=directory(SOURCES_FOLDER),
    log:
        "results/{study}/logs/sources/subjects/{subject}.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(1200, per_input_mb=10),
        runtime=minutes(30, per_input_mb=0.1),
    params:
        **step(
            "sources.estimate",
            subjects_dir=lambda w: sources_settings(w).subjects_dir,
            reference=lambda w: "csd" if study(w).settings.preprocess.reference == "csd" else None,
            built_in=lambda w: sources_settings(w).built_in_atlas or "desikan_killiany",
            pass_band=lambda w: study(w).settings.preprocess.pass_band,
            min_trials=lambda w: study(w).settings.epochs.min_trials,
            settings=lambda w: sources_settings(w).only(EstimateSettings),
            seed=plan.config.seed,
        ),
    shell:
        RUN_STEP


rule sources_group:
    """All subjects' peaks, and the group's maps."""
    input:
        folders=lambda w: study(w).each_subject(SOURCES_FOLDER),
        cohort=COHORT,
        head="results/template_head.nc",
        truth=lambda w: study(w).truth()[:1],
    output:
        peaks="results/{study}/sources/peaks.tsv",
        regions="results/{study}/sources/regions.tsv",
        fits="results/{study}/sources/fits.tsv",
        validation="results/{study}/sources/validation.tsv",
        group_peaks="results/{study}/sources/group_peaks.tsv",
        accuracy="results/{study}/sources/accuracy.tsv",
        maps="results/{study}/sources/maps.nc",
    log:
        "results/{study}/logs/sources/group.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000, per_input_mb=0.5),
        runtime=minutes(15),
    params:
        **step("sources.group", settings=lambda w: sources_settings(w).only(GroupSettings)),
    shell:
        RUN_STEP


rule sources_power:
    """The group's changes in band power, with their tests."""
    input:
        folders=lambda w: study(w).each_subject(SOURCES_FOLDER),
        cohort=COHORT,
        head="results/template_head.nc",
    output:
        band_power="results/{study}/sources/band_power.tsv",
        power_tests="results/{study}/sources/power_tests.tsv",
        power_maps="results/{study}/sources/power_maps.nc",
    log:
        "results/{study}/logs/sources/power.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000, per_input_mb=0.5),
        runtime=minutes(15),
    params:
        **step(
            "sources.group_power",
            settings=lambda w: sources_settings(w).only(GroupSettings),
            seed=plan.config.seed,
        ),
    shell:
        RUN_STEP


rule sources_section:
    """Draw the results."""
    input:
        **rules.sources_group.output,
        **rules.sources_power.output,
        window=sources_window,
        folders=lambda w: study(w).each_subject(SOURCES_FOLDER),
        truth=lambda w: study(w).truth()[:1],
    output:
        section="results/{study}/sources/section.json",
        figures=report(
            directory("reports/{study}/sources"),
            patterns=["{name}.svg"],
            category="{study}",
            subcategory="Sources",
        ),
    log:
        "results/{study}/logs/sources/section.log",
    conda:
        "../../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000),
        runtime=minutes(10),
    params:
        **step("sources.section", settings=sources_settings),
    shell:
        RUN_STEP

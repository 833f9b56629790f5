from dynconn.settings.epochs import CohortSettings, CuttingSettings
from dynconn.settings.preprocess import CleaningSettings
from dynconn.wiring.overrides import CLEANING_ITEMS
from dynconn.wiring.targets import cohort_log, pools_channels, preprocessing


rule preprocess:
    input:
        [
            f"results/{name}/preprocessed/quality.tsv"
            for name, each in plan.studies.items()
            if preprocessing(each)["cleaned"]
        ],


rule preprocess_clean:
    """Filter a subject's recordings and repair their channels."""
    input:
        lambda w: study(w).files(w.subject),
    output:
        cleaned=directory(CLEANED),
    log:
        "results/{study}/logs/clean/{subject}.log",
    conda:
        "../../envs/preprocess.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=12),
        runtime=minutes(10, per_input_mb=0.05),
    params:
        **step(
            "preprocess.clean",
            recordings=lambda w: study(w).ungrouped(w.subject),
            settings=lambda w: study(w).settings.preprocess.only(CleaningSettings),
            seed=lambda w: plan.config.seed if study(w).settings.preprocess.ica else 0,
            overrides=lambda w: study(w).overrides_of(w.subject, *CLEANING_ITEMS),
            reference=lambda w: study(w).settings.preprocess.fixed_reference,
        ),
    shell:
        RUN_STEP


rule preprocess_epochs:
    """Cut a subject's trials and reject the spoilt ones."""
    input:
        cleaned=CLEANED,
    output:
        epochs=directory(EPOCHS),
    log:
        "results/{study}/logs/epochs/{subject}.log",
    conda:
        "../../envs/preprocess.yaml"
    threads: 1
    resources:
        mem_mb=memory(600, per_input_mb=12),
        runtime=minutes(5, per_input_mb=0.02),
    params:
        **step(
            "preprocess.epochs",
            settings=lambda w: study(w).settings.epochs.only(CuttingSettings),
            by_session=lambda w: bool(study(w).design.sessions),
            overrides=lambda w: study(w).overrides_of(w.subject, "trial"),
        ),
    shell:
        RUN_STEP


rule preprocess_cohort:
    """List who takes part in group results, or name who cannot."""
    input:
        epochs=lambda w: study(w).each_subject(EPOCHS),
    output:
        cohort=COHORT,
        quality="results/{study}/preprocessed/cohort.quality.tsv",
    log:
        "results/{study}/logs/cohort.log",
    localrule: True
    conda:
        "../../envs/preprocess.yaml"
    threads: 1
    resources:
        mem_mb=memory(500),
        runtime=minutes(5),
    params:
        **step(
            "preprocess.cohort",
            conditions=lambda w: study(w).design.by_session(
                study(w).settings.epochs.conditions or {}
            ),
            settings=lambda w: study(w).settings.epochs.only(CohortSettings),
            groups=lambda w: study(w).groups(),
            events=lambda w: study(w).settings.epochs.named_events,
            pooled=lambda w: pools_channels(study(w)),
        ),
    shell:
        RUN_STEP


rule preprocess_quality:
    """What preprocessing dropped or changed, for a run that stops there."""
    input:
        folders=lambda w: preprocessing(study(w))["cleaned"] + preprocessing(study(w))["epochs"],
        logs=lambda w: cohort_log(study(w)),
    output:
        quality="results/{study}/preprocessed/quality.tsv",
    log:
        "results/{study}/logs/quality.log",
    localrule: True
    conda:
        "../../envs/preprocess.yaml"
    threads: 1
    resources:
        mem_mb=memory(500),
        runtime=minutes(5),
    params:
        **step("preprocess.quality"),
    shell:
        RUN_STEP

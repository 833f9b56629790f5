from dynconn.settings.analyses.fusion import AlignmentSettings, FitSettings, GlmSettings
from dynconn.settings.preprocess import CleaningSettings
from dynconn.wiring.overrides import CLEANING_ITEMS

FUSION_SUBJECT = "results/{study}/fusion/subjects/{subject}"


rule fusion:
    input:
        plan.sections("fusion"),


rule fusion_align:
    """Clean a subject's EEG, take its spectrum at each volume, and make the lead field."""
    input:
        files=lambda w: study(w).files(w.subject),
        bold="results/{study}/fusion/bold/{subject}",
    output:
        aligned=f"{FUSION_SUBJECT}/aligned.nc",
        quality=f"{FUSION_SUBJECT}/quality.tsv",
    log:
        "results/{study}/logs/fusion/align/{subject}.log",
    conda:
        "../../envs/preprocess.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000, per_input_mb=12),
        runtime=minutes(10, per_input_mb=0.05),
    params:
        **step(
            "fusion.align",
            recordings=lambda w: study(w).ungrouped(w.subject),
            settings=lambda w: study(w).analysis("fusion").only(AlignmentSettings),
            cleaning=lambda w: study(w).settings.preprocess.only(CleaningSettings),
            seed=lambda w: plan.config.seed if study(w).settings.preprocess.ica else 0,
            overrides=lambda w: study(w).overrides_of(w.subject, *CLEANING_ITEMS),
        ),
    shell:
        RUN_STEP


rule fusion_fit:
    """A subject's atoms, with their stability and the coupling of their time courses."""
    input:
        aligned=rules.fusion_align.output.aligned,
    output:
        fit=directory(f"{FUSION_SUBJECT}/fit"),
    log:
        "results/{study}/logs/fusion/fit/{subject}.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=15),
        runtime=minutes(15, per_input_mb=0.5),
    params:
        **step(
            "fusion.fit",
            label=lambda w: study(w).subjects[w.subject][0].subject,
            settings=lambda w: study(w).analysis("fusion").only(FitSettings),
            seed=plan.config.seed,
        ),
    shell:
        RUN_STEP


rule fusion_glm:
    """The usual method beside it: where a subject's BOLD follows the power of one band."""
    input:
        aligned=rules.fusion_align.output.aligned,
    output:
        maps=f"{FUSION_SUBJECT}/glm.nc",
        peak=f"{FUSION_SUBJECT}/glm.tsv",
    log:
        "results/{study}/logs/fusion/glm/{subject}.log",
    conda:
        "../../envs/preprocess.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=15),
        runtime=minutes(5),
    params:
        **step(
            "fusion.glm",
            label=lambda w: study(w).subjects[w.subject][0].subject,
            settings=lambda w: study(w).analysis("fusion").only(GlmSettings),
        ),
    shell:
        RUN_STEP


rule fusion_group:
    """Gather the subjects' tables, and match their atoms."""
    input:
        fits=lambda w: study(w).each_subject(f"{FUSION_SUBJECT}/fit"),
        peaks=lambda w: study(w).each_subject(f"{FUSION_SUBJECT}/glm.tsv"),
        cleaned=lambda w: study(w).each_subject("results/{study}/fusion/bold/{subject}"),
        logs=lambda w: study(w).each_subject(f"{FUSION_SUBJECT}/quality.tsv"),
    output:
        atoms="results/{study}/fusion/atoms.tsv",
        orders="results/{study}/fusion/orders.tsv",
        penalties="results/{study}/fusion/penalties.tsv",
        pairings="results/{study}/fusion/pairings.tsv",
        glm="results/{study}/fusion/glm.tsv",
        group="results/{study}/fusion/group.tsv",
        maps="results/{study}/fusion/group.nc",
        quality="results/{study}/fusion/quality.tsv",
    log:
        "results/{study}/logs/fusion/group.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000, per_input_mb=0.5),
        runtime=minutes(10),
    params:
        **step("fusion.group", seed=plan.config.seed),
    shell:
        RUN_STEP


rule fusion_section:
    """Draw the results."""
    input:
        **rules.fusion_group.output,
        fits=lambda w: study(w).each_subject(f"{FUSION_SUBJECT}/fit"),
        glm_maps=lambda w: study(w).each_subject(f"{FUSION_SUBJECT}/glm.nc"),
        truth=lambda w: study(w).truth(),
    output:
        section="results/{study}/fusion/section.json",
        figures=report(
            directory("reports/{study}/fusion"),
            patterns=["{name}.svg"],
            category="{study}",
            subcategory="EEG–fMRI fusion",
        ),
    log:
        "results/{study}/logs/fusion/section.log",
    conda:
        "../../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000),
        runtime=minutes(10),
    params:
        **step(
            "fusion.section",
            settings=lambda w: study(w).analysis("fusion"),
            cleaning=lambda w: study(w).settings.preprocess,
        ),
    shell:
        RUN_STEP

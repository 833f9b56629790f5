rule erp:
    input:
        plan.sections("erp"),


rule erp_waveforms:
    """Learn the dictionaries, extract each subject's waveforms, and score them."""
    input:
        epochs=lambda w: study(w).each_subject(EPOCHS),
        cohort=COHORT,
    output:
        components="results/{study}/erp/components.tsv",
        peaks="results/{study}/erp/peaks.tsv",
        held_out="results/{study}/erp/held_out.tsv",
        comparison="results/{study}/erp/comparison.tsv",
        overlap="results/{study}/erp/overlap.tsv",
        waveforms="results/{study}/erp/waveforms.nc",
    log:
        "results/{study}/logs/erp/waveforms.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(1500, per_input_mb=0.5),
        runtime=minutes(15, per_input_mb=0.01),
    params:
        **step(
            "erp.waveforms",
            reference=lambda w: study(w).settings.preprocess.reference,
            settings=lambda w: study(w).analysis("erp"),
            seed=plan.config.seed,
        ),
    shell:
        RUN_STEP


rule erp_section:
    """Draw the results."""
    input:
        **rules.erp_waveforms.output,
        truth=lambda w: study(w).truth(),
    output:
        section="results/{study}/erp/section.json",
        figures=report(
            directory("reports/{study}/erp"),
            patterns=["{name}.svg"],
            category="{study}",
            subcategory="Event-related waveforms",
        ),
    log:
        "results/{study}/logs/erp/section.log",
    conda:
        "../../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=memory(800),
        runtime=minutes(10),
    params:
        **step("erp.section", settings=lambda w: study(w).analysis("erp")),
    shell:
        RUN_STEP

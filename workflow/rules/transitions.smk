from dynconn.settings.analyses.transitions import DetectionSettings, ScoringSettings

TRANSITIONS_DETECTED = "results/{study}/transitions/subjects/{subject}"


rule transitions:
    input:
        plan.sections("transitions"),


rule transitions_detect:
    """A subject's scores over time and transitions, by each method."""
    input:
        cleaned=CLEANED,
    output:
        detected=directory(TRANSITIONS_DETECTED),
    log:
        "results/{study}/logs/transitions/subjects/{subject}.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=2),
        runtime=minutes(10, per_input_mb=0.02),
    params:
        **step(
            "transitions.detect",
            reference=lambda w: study(w).settings.preprocess.reference,
            settings=lambda w: study(w).analysis("transitions").only(DetectionSettings),
        ),
    shell:
        RUN_STEP


rule transitions_score:
    """All transitions, and how well they match the annotations."""
    input:
        detected=lambda w: study(w).each_subject(TRANSITIONS_DETECTED),
    output:
        transitions="results/{study}/transitions/transitions.tsv",
        segments="results/{study}/transitions/segments.tsv",
        annotated="results/{study}/transitions/annotated.tsv",
        performance="results/{study}/transitions/performance.tsv",
    log:
        "results/{study}/logs/transitions/score.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(600),
        runtime=minutes(10),
    params:
        **step(
            "transitions.score",
            settings=lambda w: study(w).analysis("transitions").only(ScoringSettings),
        ),
    shell:
        RUN_STEP


rule transitions_section:
    """Draw the results."""
    input:
        **rules.transitions_score.output,
        detected=lambda w: study(w).each_subject(TRANSITIONS_DETECTED),
    output:
        section="results/{study}/transitions/section.json",
        figures=report(
            directory("reports/{study}/transitions"),
            patterns=["{name}.svg"],
            category="{study}",
            subcategory="Transitions",
        ),
    log:
        "results/{study}/logs/transitions/section.log",
    conda:
        "../../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000),
        runtime=minutes(10),
    params:
        **step(
            "transitions.section",
            simulated=lambda w: study(w).simulated,
            settings=lambda w: study(w).analysis("transitions"),
        ),
    shell:
        RUN_STEP

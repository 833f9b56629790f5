from dynconn.io.layouts.chbmit import absent_recordings
from dynconn.settings.analyses.seizure import DetectorSettings, ExcerptSettings, LabelSettings

SEIZURE_SCORES = "results/{study}/seizure/scores/{subject}"

# CHB-MIT may be downloaded in part. What is missing stands in the quality section.
seizure_absent = lambda data: [
    (entry.subject, entry.path.stem)
    for entry in (absent_recordings(data.chbmit, data.subjects) if data.chbmit else [])
    if not data.sessions or entry.session in data.sessions
]


rule seizure:
    input:
        plan.sections("seizure"),


rule seizure_detect:
    """A subject's scores and detections. The recordings are read in chunks."""
    input:
        lambda w: study(w).files(w.subject),
    output:
        scores=directory(SEIZURE_SCORES),
        detections=directory("results/{study}/seizure/detections/{subject}"),
    log:
        "results/{study}/logs/seizure/detect/{subject}.log",
    conda:
        "../../envs/preprocess.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000),
        runtime=minutes(10, per_input_mb=0.005),
    params:
        **step(
            "seizure.detect",
            recordings=lambda w: study(w).ungrouped(w.subject),
            montage=lambda w: study(w).settings.preprocess.montage,
            channels=lambda w: study(w).settings.preprocess.channels,
            settings=lambda w: study(w).analysis("seizure").only(DetectorSettings),
            labels=lambda w: study(w).analysis("seizure").only(LabelSettings),
        ),
    shell:
        RUN_STEP


rule seizure_evaluate:
    """The events to review, and SzCORE's scores where there are labels."""
    input:
        scores=lambda w: study(w).each_subject(SEIZURE_SCORES),
    output:
        performance="results/{study}/seizure/performance.tsv",
        events="results/{study}/seizure/events.tsv",
        roc="results/{study}/seizure/roc.tsv",
        tradeoff="results/{study}/seizure/tradeoff.tsv",
        thresholds="results/{study}/seizure/thresholds.tsv",
        timelines="results/{study}/seizure/timelines.tsv",
        inventory="results/{study}/seizure/recordings.tsv",
        quality="results/{study}/seizure/quality.tsv",
    log:
        "results/{study}/logs/seizure/evaluate.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(600, per_input_mb=1),
        runtime=minutes(10, per_input_mb=0.05),
    params:
        **step(
            "seizure.evaluate",
            absent=lambda w: seizure_absent(study(w).settings.data),
            labels=lambda w: study(w).analysis("seizure").labels,
            most_per_day=lambda w: study(w).analysis("seizure").max_false_alarms_per_day,
        ),
    shell:
        RUN_STEP


rule seizure_excerpts:
    """The EEG around the events that the report draws."""
    input:
        events=rules.seizure_evaluate.output.events,
        scores=lambda w: study(w).each_subject(SEIZURE_SCORES),
        files=lambda w: [file for name in study(w).subjects for file in study(w).files(name)],
    output:
        excerpts=directory("results/{study}/seizure/excerpts"),
    log:
        "results/{study}/logs/seizure/excerpts.log",
    conda:
        "../../envs/preprocess.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000),
        runtime=minutes(20),
    params:
        **step(
            "seizure.excerpts",
            recordings=lambda w: list(map(study(w).ungrouped, study(w).subjects)),
            montage=lambda w: study(w).settings.preprocess.montage,
            channels=lambda w: study(w).settings.preprocess.channels,
            settings=lambda w: study(w).analysis("seizure").only(ExcerptSettings),
        ),
    shell:
        RUN_STEP


rule seizure_section:
    """Draw the results."""
    input:
        **rules.seizure_evaluate.output,
        excerpts=rules.seizure_excerpts.output.excerpts,
        truth=lambda w: study(w).truth(),
    output:
        section="results/{study}/seizure/section.json",
        figures=report(
            directory("reports/{study}/seizure"),
            patterns=["{name}.svg"],
            category="{study}",
            subcategory="Seizures",
        ),
    log:
        "results/{study}/logs/seizure/section.log",
    conda:
        "../../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000),
        runtime=minutes(10),
    params:
        **step("seizure.section", settings=lambda w: study(w).analysis("seizure")),
    shell:
        RUN_STEP

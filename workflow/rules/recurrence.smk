from dynconn.settings.analyses import recurrence as recurrence_settings
from dynconn.settings.space import SpaceSettings
from dynconn.wiring.head import head_inputs

RECURRENCE = "results/{study}/recurrence"
RECURRENCE_BOLD = RECURRENCE + "/bold/{subject}"
RECURRENCE_CUT = RECURRENCE + "/subjects/{subject}"


def recurring(wildcards):
    return study(wildcards).analysis("recurrence")


def recurrence_inputs(wildcards):
    if recurring(wildcards).signal == "fmri":
        return {"cleaned": RECURRENCE_BOLD.format(**wildcards)}
    label = study(wildcards).subjects[wildcards.subject][0].subject
    return {"cleaned": CLEANED.format(**wildcards)} | head_inputs(recurring(wildcards), [label])


rule recurrence:
    input:
        plan.sections("recurrence"),


rule recurrence_cut:
    """A subject's windows of band-limited samples."""
    input:
        unpack(recurrence_inputs),
    output:
        cut=directory(RECURRENCE_CUT),
    log:
        "results/{study}/logs/recurrence/subjects/{subject}.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(700, per_input_mb=3),
        runtime=minutes(5, per_input_mb=0.01),
    params:
        **step(
            lambda w: f"recurrence.cut.{recurring(w).signal}",
            recordings=lambda w: study(w).ungrouped(w.subject),
            reference=lambda w: study(w).settings.preprocess.reference,
            naming=lambda w: {"conditions": study(w).settings.epochs.conditions},
            settings=lambda w: recurring(w).only(recurrence_settings.WindowSettings),
            space=lambda w: recurring(w).only(SpaceSettings),
        ),
    shell:
        RUN_STEP


rule recurrence_search:
    """The test against surrogates, the number of states, and each window's state."""
    input:
        cut=lambda w: study(w).each_subject(RECURRENCE_CUT),
    output:
        windows=RECURRENCE + "/windows.tsv",
        stationarity=RECURRENCE + "/stationarity.tsv",
        selection=RECURRENCE + "/selection.tsv",
    log:
        "results/{study}/logs/recurrence/search.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(1500, per_input_mb=1),
        runtime=minutes(15, per_input_mb=0.03),
    params:
        **step(
            "recurrence.search",
            settings=lambda w: recurring(w).only(recurrence_settings.SearchSettings),
            alpha=lambda w: recurring(w).alpha,
            seed=plan.config.seed,
        ),
    shell:
        RUN_STEP


rule recurrence_states:
    """Each state's power map and network, and the verdict on coupling."""
    input:
        cut=lambda w: study(w).each_subject(RECURRENCE_CUT),
        windows=rules.recurrence_search.output.windows,
        stationarity=rules.recurrence_search.output.stationarity,
    output:
        states=RECURRENCE + "/states.tsv",
        networks=RECURRENCE + "/networks.nc",
    log:
        "results/{study}/logs/recurrence/states.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000, per_input_mb=3),
        runtime=minutes(10, per_input_mb=0.01),
    params:
        **step(
            "recurrence.states",
            is_eeg=lambda w: recurring(w).signal == "eeg",
            settings=lambda w: recurring(w).only(recurrence_settings.VerdictSettings),
            seed=plan.config.seed,
        ),
    shell:
        RUN_STEP


rule recurrence_dynamics:
    """Visits, occupancy, dwell time and transition probabilities, and their comparisons."""
    input:
        windows=rules.recurrence_search.output.windows,
        stationarity=rules.recurrence_search.output.stationarity,
    output:
        visits=RECURRENCE + "/visits.tsv",
        kmeans_visits=RECURRENCE + "/kmeans_visits.tsv",
        dynamics=RECURRENCE + "/dynamics.tsv",
        probabilities=RECURRENCE + "/probabilities.tsv",
        tests=RECURRENCE + "/tests.tsv",
    log:
        "results/{study}/logs/recurrence/dynamics.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=20),
        runtime=minutes(10),
    params:
        **step(
            "recurrence.dynamics",
            design=lambda w: study(w).design,
            settings=lambda w: recurring(w).only(recurrence_settings.VerdictSettings),
            seed=plan.config.seed,
        ),
    shell:
        RUN_STEP


rule recurrence_section:
    """Draw the results."""
    input:
        **rules.recurrence_search.output,
        **rules.recurrence_states.output,
        **rules.recurrence_dynamics.output,
        cut=lambda w: study(w).each_subject(RECURRENCE_CUT),
        bold=lambda w: (
            study(w).each_subject(RECURRENCE_BOLD) if recurring(w).signal == "fmri" else []
        ),
        truth=lambda w: study(w).truth(),
    output:
        section=RECURRENCE + "/section.json",
        quality=RECURRENCE + "/quality.tsv",
        figures=report(
            directory("reports/{study}/recurrence"),
            patterns=["{name}.svg"],
            category="{study}",
            subcategory="Recurring states",
        ),
    log:
        "results/{study}/logs/recurrence/section.log",
    conda:
        "../../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=memory(1200),
        runtime=minutes(10),
    params:
        **step(
            "recurrence.section",
            simulated=lambda w: study(w).simulated,
            design=lambda w: study(w).design,
            settings=recurring,
        ),
    shell:
        RUN_STEP

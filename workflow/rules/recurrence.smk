from dynconn.settings.analyses import recurrence as recurrence_settings
from dynconn.settings.space import SpaceSettings
from dynconn.wiring.recurrence import RECURRENCE_BOLD, recurrence_inputs

RECURRENCE_CUT = "results/{study}/recurrence/subjects/{subject}"


rule recurrence:
    input:
        plan.sections("recurrence"),


rule recurrence_cut:
    """A subject's windows of band-limited samples."""
    input:
        unpack(lambda w: recurrence_inputs(study(w), w.subject)),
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
            lambda w: f"recurrence.cut.{study(w).analysis('recurrence').signal}",
            recordings=lambda w: study(w).ungrouped(w.subject),
            reference=lambda w: study(w).settings.preprocess.reference,
            naming=lambda w: {"conditions": study(w).settings.epochs.conditions},
            settings=lambda w: study(w)
            .analysis("recurrence")
            .only(recurrence_settings.WindowSettings),
            space=lambda w: study(w).analysis("recurrence").only(SpaceSettings),
        ),
    shell:
        RUN_STEP


rule recurrence_search:
    """The test against surrogates, the number of states, and each window's state."""
    input:
        cut=lambda w: study(w).each_subject(RECURRENCE_CUT),
    output:
        windows="results/{study}/recurrence/windows.tsv",
        stationarity="results/{study}/recurrence/stationarity.tsv",
        selection="results/{study}/recurrence/selection.tsv",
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
            settings=lambda w: study(w)
            .analysis("recurrence")
            .only(recurrence_settings.SearchSettings),
            alpha=lambda w: study(w).analysis("recurrence").alpha,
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
        states="results/{study}/recurrence/states.tsv",
        networks="results/{study}/recurrence/networks.nc",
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
            is_eeg=lambda w: study(w).analysis("recurrence").signal == "eeg",
            settings=lambda w: study(w)
            .analysis("recurrence")
            .only(recurrence_settings.VerdictSettings),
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
        visits="results/{study}/recurrence/visits.tsv",
        kmeans_visits="results/{study}/recurrence/kmeans_visits.tsv",
        dynamics="results/{study}/recurrence/dynamics.tsv",
        probabilities="results/{study}/recurrence/probabilities.tsv",
        tests="results/{study}/recurrence/tests.tsv",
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
            settings=lambda w: study(w)
            .analysis("recurrence")
            .only(recurrence_settings.VerdictSettings),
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
            study(w).each_subject(RECURRENCE_BOLD)
            if study(w).analysis("recurrence").signal == "fmri"
            else []
        ),
        truth=lambda w: study(w).truth(),
    output:
        section="results/{study}/recurrence/section.json",
        quality="results/{study}/recurrence/quality.tsv",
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
            settings=lambda w: study(w).analysis("recurrence"),
        ),
    shell:
        RUN_STEP

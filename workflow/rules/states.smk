from dynconn.settings.analyses.states import (
    ChangePointSettings,
    DifferenceSettings,
    SummarySettings,
)
from dynconn.wiring.connectivity import group_networks


rule states:
    input:
        plan.sections("states"),


rule states_change_points:
    """When the group's network changes, by each method."""
    input:
        unpack(lambda w: group_networks(study(w), "states")),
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
    """A map per state, with its significant edges and hubs, and its verdict."""
    input:
        unpack(lambda w: group_networks(study(w), "states")),
        change_points=rules.states_change_points.output.change_points,
    output:
        states="results/{study}/states/states.tsv",
        edges="results/{study}/states/edges.tsv",
        hubs="results/{study}/states/hubs.tsv",
        episodes="results/{study}/states/episodes.tsv",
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


rule states_compare:
    """Conditions, sessions and groups against each other, within states and over time."""
    input:
        unpack(lambda w: group_networks(study(w), "states")),
        change_points=rules.states_change_points.output.change_points,
    output:
        tests="results/{study}/states/tests.tsv",
        clusters="results/{study}/states/clusters.tsv",
        courses="results/{study}/states/courses.tsv",
        differences="results/{study}/states/differences.tsv",
        components="results/{study}/states/components.tsv",
        expression="results/{study}/states/expression.tsv",
    log:
        "results/{study}/logs/states/compare.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=3),
        runtime=minutes(20, per_input_mb=0.2),
    params:
        **step(
            "states.compare",
            settings=lambda w: study(w).analysis("states").only(DifferenceSettings),
            design=lambda w: study(w).design,
            seed=plan.config.seed,
        ),
    shell:
        RUN_STEP


rule states_section:
    """Draw the results."""
    input:
        **rules.states_change_points.output,
        **rules.states_summaries.output,
        **rules.states_compare.output,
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
            design=lambda w: study(w).design,
        ),
    shell:
        RUN_STEP

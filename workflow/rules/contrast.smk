from dynconn.settings.analyses.contrast import ComparisonSettings
from dynconn.wiring.connectivity import group_networks


rule contrast:
    input:
        plan.sections("contrast"),


rule contrast_compare:
    """Distances among all networks, graph metrics, and the tests of the design."""
    input:
        unpack(lambda w: group_networks(study(w), "contrast")),
    output:
        tests="results/{study}/contrast/tests.tsv",
        edges="results/{study}/contrast/edges.tsv",
        components="results/{study}/contrast/components.tsv",
        expression="results/{study}/contrast/expression.tsv",
        lobes="results/{study}/contrast/lobes.tsv",
        lobe_tests="results/{study}/contrast/lobe_tests.tsv",
        measures="results/{study}/contrast/measures.tsv",
        measure_tests="results/{study}/contrast/measure_tests.tsv",
        arrays="results/{study}/contrast/networks.nc",
    log:
        "results/{study}/logs/contrast/compare.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=15),
        runtime=minutes(20, per_input_mb=0.5),
    params:
        **step(
            "contrast.compare",
            settings=lambda w: study(w).analysis("contrast").only(ComparisonSettings),
            design=lambda w: study(w).design,
            seed=plan.config.seed,
        ),
    shell:
        RUN_STEP


rule contrast_section:
    """Draw the results."""
    input:
        **rules.contrast_compare.output,
        truth=lambda w: study(w).truth()[:1],
    output:
        section="results/{study}/contrast/section.json",
        figures=report(
            directory("reports/{study}/contrast"),
            patterns=["{name}.svg"],
            category="{study}",
            subcategory="Network contrasts",
        ),
    log:
        "results/{study}/logs/contrast/section.log",
    conda:
        "../../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000, per_input_mb=2),
        runtime=minutes(10),
    params:
        **step(
            "contrast.section",
            settings=lambda w: study(w).analysis("contrast"),
            design=lambda w: study(w).design,
        ),
    shell:
        RUN_STEP

from dynconn.wiring.replication import EXPERIMENTS, MEASURED, count_parts, experiment_code
from dynconn.wiring.replication import real_recordings


rule replication:
    input:
        "results/replication/claims.tsv",
        "reports/replication.html",


rule replication_repeats:
    """Run one part of an experiment's repeats."""
    output:
        measured=MEASURED,
    log:
        "results/replication/logs/{experiment}/{part}.log",
    conda:
        "../../envs/replication.yaml"
    threads: 1
    resources:
        mem_mb=memory(3000),
        runtime=minutes(120),
    params:
        **step(
            "replication.repeats",
            experiment=lambda w: w.experiment,
            experiment_code=lambda w: experiment_code(w.experiment),
            part=lambda w: w.part,
            data=lambda w: real_recordings(plan.config.validation_data),
            n_parts=count_parts(plan.config.replication),
            full=plan.config.replication == "full",
            seed=plan.config.seed,
        ),
    shell:
        RUN_STEP


rule replication_claims:
    """Judge each claim by its rule."""
    input:
        measured=expand(
            MEASURED, experiment=EXPERIMENTS, part=range(count_parts(plan.config.replication))
        ),
    output:
        claims="results/replication/claims.tsv",
        judged="results/replication/claims.json",
    log:
        "results/replication/logs/claims.log",
    conda:
        "../../envs/replication.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000),
        runtime=minutes(5),
    params:
        **step("replication.claims"),
    shell:
        RUN_STEP


rule replication_page:
    """Draw the evidence for each verdict."""
    input:
        judged=rules.replication_claims.output.judged,
    output:
        page=report("reports/replication.html", category="Replication"),
        figures=report(
            directory("reports/replication"),
            patterns=["{work}/{name}.svg"],
            category="Replication",
        ),
        summary="results/replication/summary.json",
    log:
        "results/replication/logs/page.log",
    conda:
        "../../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000),
        runtime=minutes(10),
    params:
        **step("replication.page", full=plan.config.replication == "full", seed=plan.config.seed),
    shell:
        RUN_STEP

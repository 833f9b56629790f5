from dynconn.settings.connectivity import NETWORKS
from dynconn.wiring.connectivity import connectivity_settings, head_of, subject_networks


wildcard_constraints:
    networks_of="|".join(NETWORKS),


rule connectivity:
    input:
        [
            subject_networks(each, name)
            for each in plan.studies.values()
            for name in each.settings.analyses
            if name in NETWORKS
        ],


rule connectivity_networks:
    """A subject's networks in each condition; a lone subject's, per block of trials."""
    input:
        unpack(lambda w: head_of(study(w), w.networks_of, w.subject)),
        epochs=EPOCHS,
    output:
        networks="results/{study}/{networks_of}/{units,subjects|blocks}/{subject}.nc",
    log:
        "results/{study}/logs/{networks_of}/{units}/{subject}.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=20),
        runtime=minutes(10, per_input_mb=0.2),
    params:
        **step(
            "connectivity.networks",
            in_blocks=lambda w: w.units == "blocks",
            settings=lambda w: connectivity_settings(study(w), w.networks_of),
        ),
    shell:
        RUN_STEP


rule connectivity_align:
    """Networks on the channels and times that all subjects have, where those differ."""
    input:
        unpack(lambda w: head_of(study(w), w.networks_of)),
        epochs=lambda w: study(w).each_subject(EPOCHS),
        cohort=COHORT,
    output:
        aligned=directory("results/{study}/{networks_of}/aligned"),
    log:
        "results/{study}/logs/{networks_of}/align.log",
    conda:
        "../../envs/analysis.yaml"
    threads: 1
    resources:
        mem_mb=memory(2000, per_input_mb=0.5),
        runtime=minutes(10, per_input_mb=0.2),
    params:
        **step(
            "connectivity.align", settings=lambda w: connectivity_settings(study(w), w.networks_of)
        ),
    shell:
        RUN_STEP

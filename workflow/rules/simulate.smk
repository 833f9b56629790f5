rule simulate_subject:
    """Write one simulated subject as real files, and the truth planted in them."""
    input:
        description=ancient("results/{study}/simulated/dataset_description.json"),
    output:
        recordings_folder=directory("results/{study}/simulated/sub-{subject}"),
        truth=directory("results/{study}/simulated/derivatives/truth/sub-{subject}"),
    log:
        "results/{study}/logs/simulate/{subject}.log",
    conda:
        "../../envs/preprocess.yaml"
    threads: 1
    resources:
        mem_mb=memory(1500),
        runtime=minutes(10),
    params:
        **step(
            lambda w: f"simulate.{study(w).settings.data.simulate.kind}",
            recordings=lambda w: study(w).subjects[w.subject],
            settings=lambda w: study(w).settings.data.simulate.for_one_subject(),
            seed=plan.config.seed,
        ),
    shell:
        RUN_STEP


rule simulate_description:
    """Mark the simulated files as a BIDS data set."""
    output:
        description="results/{study}/simulated/dataset_description.json",
    log:
        "results/{study}/logs/simulate/dataset.description.log",
    localrule: True
    conda:
        "../../envs/preprocess.yaml"
    threads: 1
    resources:
        mem_mb=memory(300),
        runtime=minutes(2),
    params:
        **step("simulate.describe", kind=lambda w: study(w).settings.data.simulate.kind),
    shell:
        RUN_STEP

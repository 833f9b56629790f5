rule template_head:
    """The template's lead field over the whole scalp, for every study and montage."""
    output:
        head="results/template_head.nc",
    log:
        "results/template_head.log",
    conda:
        "../../envs/preprocess.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000),
        runtime=minutes(5),
    params:
        **step("head.template"),
    shell:
        RUN_STEP

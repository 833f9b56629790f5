from dynconn.io.layouts.downloads import DOWNLOADS


rule download:
    """Fetch a file that a table names by URL. Compute nodes often have no network."""
    output:
        file=f"{DOWNLOADS}/{{folder,[0-9a-f]+}}/{{file}}",
    log:
        f"{DOWNLOADS}/logs/{{folder}}/{{file}}.log",
    localrule: True
    conda:
        "../../envs/preprocess.yaml"
    threads: 1
    resources:
        mem_mb=memory(300),
        runtime=minutes(120),
    params:
        # Without the code's hash: the checksum vouches for the file, whatever code fetched it.
        command=step(
            "download",
            url=lambda w: plan.download(w).url,
            sha256=lambda w: plan.download(w).sha256,
        )["command"],
        sha256=lambda w: plan.download(w).sha256,
    shell:
        RUN_STEP

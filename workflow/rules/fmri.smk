from dynconn.io.fmri.files import atlas_files, fmri_files
from dynconn.settings.fmri import FmriSettings


rule fmri_clean:
    """Clean a subject's fMRI and bring it to the source mesh or to regions, with one analysis's settings."""
    input:
        lambda w: (
            study(w).files(w.subject)
            if study(w).simulated
            else fmri_files(study(w).subjects[w.subject]) + study(w).downloads(w.subject)
        ),
        lambda w: atlas_files(study(w).analysis(w.analysis).atlas),
    output:
        bold=directory("results/{study}/{analysis,fusion|granger|recurrence}/bold/{subject}"),
    log:
        "results/{study}/logs/{analysis}/bold/{subject}.log",
    conda:
        "../../envs/preprocess.yaml"
    threads: 1
    resources:
        mem_mb=memory(1500, per_input_mb=12),
        runtime=minutes(10, per_input_mb=0.02),
    params:
        **step(
            "fmri.clean",
            recordings=lambda w: study(w).ungrouped(w.subject),
            needs_tr=lambda w: study(w).analysis(w.analysis).needs_tr,
            settings=lambda w: study(w).analysis(w.analysis).only(FmriSettings),
        ),
    shell:
        RUN_STEP

"""Which files a study's preprocessing and page consist of."""

from dynconn.wiring.studies import StudyPlan

CLEANED = "results/{study}/preprocessed/{subject}/cleaned"
EPOCHS = "results/{study}/preprocessed/{subject}/epochs"
COHORT = "results/{study}/cohort.tsv"
SUBJECT_PAGES = "reports/{study}/subjects"


def preprocessing(study: StudyPlan) -> dict[str, list[str]]:
    """The preprocessing outputs that the study's analyses need; all of them if it has none."""
    needs_epochs = study.reads("epochs") or not study.settings.analyses
    needs_cleaning = needs_epochs or study.reads("cleaned")
    return {
        "cleaned": study.each_subject(CLEANED) if needs_cleaning else [],
        "epochs": study.each_subject(EPOCHS) if needs_epochs else [],
        "cohort": [COHORT.format(study=study.name)] if needs_epochs else [],
    }


def pools_channels(study: StudyPlan) -> bool:
    analyses = study.settings.analyses.values()
    return not analyses or any(own.reads == "epochs" and own.pools_channels for own in analyses)


def cohort_log(study: StudyPlan) -> list[str]:
    log = f"results/{study.name}/preprocessed/cohort.quality.tsv"
    return [log] if preprocessing(study)["cohort"] else []


def quality_logs(study: StudyPlan) -> list[str]:
    """The quality tables that are not inside a subject's folder."""
    analyses = study.settings.analyses
    own = [f"{name}/quality.tsv" for name in analyses if analyses[name].reads == "recordings"]
    return cohort_log(study) + [f"results/{study.name}/{file}" for file in own]


def subject_pages(study: StudyPlan) -> list[str]:
    wanted = study.settings.preprocess.subject_pages and preprocessing(study)["cleaned"]
    return [SUBJECT_PAGES.format(study=study.name)] if wanted else []

"""Runs a study's source imaging in this process, which spares the imports of a job per step."""

import yaml

from dynconn.settings.analyses.sources import EstimateSettings
from dynconn.steps.preprocess import clean, cohort, epochs
from dynconn.steps.sources import estimate, group, group_power, section, window
from dynconn.wiring.plan import make_plan

_GROUP = ("peaks", "fits", "validation", "group_peaks", "accuracy")


def run_study(folder, study, head, draw=True):
    """Returns the folder of results."""
    out = folder / "sources"
    out.mkdir(parents=True, exist_ok=True)
    (folder / "study.yaml").write_text(yaml.safe_dump({"studies": {"own": study}}))
    plan = make_plan([folder / "study.yaml"]).studies["own"]
    shared, settings = plan.settings, plan.analysis("sources")
    for name, recordings in plan.subjects.items():
        clean.run(folder / name / "cleaned", recordings, shared.preprocess, 0)
        epochs.run(folder / name / "cleaned", folder / name / "epochs", shared.epochs)
    cut = [folder / name / "epochs" for name in plan.subjects]
    cohort.run(cut, folder / "cohort.tsv", folder / "quality.tsv", None, shared.epochs)
    found = [out / "window.json"] if settings.window == "response" else []
    for file in found:
        window.run(cut, folder / "cohort.tsv", file, settings.differences)
    for name, recordings in plan.subjects.items():
        estimate.run(
            epochs=folder / name / "epochs",
            head=head,
            forward=settings.forward_files(recordings[0].subject),
            atlas=settings.atlas_files(recordings[0].subject),
            folder=out / name,
            subjects_dir=settings.subjects_dir,
            reference=shared.preprocess.reference,
            pass_band=shared.preprocess.pass_band,
            min_trials=shared.epochs.min_trials,
            settings=settings.only(EstimateSettings),
            seed=0,
            window=found,
            built_in=settings.built_in_atlas or "desikan_killiany",
        )
    common = {"folders": [out / name for name in plan.subjects], "settings": settings}
    gathering = common | {"cohort": folder / "cohort.tsv", "head": head}
    files = {name: out / f"{name}.tsv" for name in _GROUP} | {"maps": out / "maps.nc"}
    power = {name: out / f"{name}.tsv" for name in ("band_power", "power_tests")}
    power |= {"power_maps": out / "power_maps.nc"}
    group.run(**gathering, **files, regions=out / "regions.tsv", truth=[])
    group_power.run(**gathering, **power, seed=0)
    if draw:
        drawn = {"section": out / "section.json", "figures": folder / "figures"}
        section.run(**common, **files, **power, **drawn, truth=[], window=found)
    return out

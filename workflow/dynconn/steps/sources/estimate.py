"""Locates one subject's sources, with each solver."""

from collections.abc import Sequence
from pathlib import Path

from dynconn.analyses.sources.band_power import choose_bands, write_band_power
from dynconn.analyses.sources.record import SubjectRecord
from dynconn.analyses.sources.responses import (
    check_responses,
    responses_of,
)
from dynconn.errors import InputError, concerning
from dynconn.io.head.atlas import source_regions
from dynconn.io.head.forward import read_head
from dynconn.io.results import read_json
from dynconn.io.stored.names import file_names
from dynconn.methods.sources.inverse import Inverse
from dynconn.preprocess.epochs.inventory import is_consecutive
from dynconn.preprocess.epochs.trials import load_trials
from dynconn.seeds import generator
from dynconn.settings.analyses.sources import EstimateSettings
from dynconn.settings.preprocess import PassBand, Reference, passes


def run(
    epochs: Path,
    head: Path,
    forward: list[Path],
    atlas: list[Path],
    folder: Path,
    subjects_dir: Path | None,
    reference: Reference | None,
    min_trials: int,
    settings: EstimateSettings,
    seed: int,
    pass_band: PassBand = (None, None),
    window: Sequence[Path] = (),
    built_in: str = "desikan_killiany",
) -> None:
    if reference == "csd":
        raise InputError(
            "`sources` needs potentials, not `preprocess.reference: csd`. Leave the reference "
            "out: each analysis then gets the one that suits it."
        )
    folder.mkdir(parents=True, exist_ok=True)
    if (trials := load_trials(epochs, "average", "average")) is None:
        return
    with concerning(f"Subject {trials.subject} cannot have `sources`"):
        model = read_head(trials.info, forward, [head], subjects_dir)
        ongoing = is_consecutive(epochs)
        found = read_json(window[0])["window"] if window else None
        responses = responses_of(trials, ongoing, settings, found, min_trials)
        check_responses(trials, responses, model, settings)
        bands = choose_bands(settings.bands, trials)
        bands = {name: band for name, band in bands.items() if passes(band, pass_band)}
        regions, names = source_regions(atlas, model.cortex, built_in)
    if not responses.signals:
        return
    field = model.fixed if settings.orientation == "fixed" else model.lead_field
    inverse = Inverse(
        field,
        responses.noise,
        settings.depth,
        model.cortex.laplacian(),
        regions,
        settings.group_share,
    )
    record = SubjectRecord(trials, responses, model, regions, names, settings)
    for condition, stem in file_names(responses.signals).items():
        for solver in settings.solvers:
            # One stream for all solvers, so that they face the same folds.
            rng = generator(seed, "sources", trials.subject)
            estimate = inverse.solve(
                responses.signals[condition],
                rng,
                solver,
                settings.lambda_fraction,
                settings.components,
            )
            record.add(condition, solver, estimate, folder / f"{stem}_{solver}")
            print(f"{condition}, {solver}: {len(estimate.active)} sources, {estimate.choice}")
    record.write(folder)
    if bands:
        plain = Inverse(field, depth=settings.depth)
        write_band_power(folder, trials, responses, plain, bands, regions, names)

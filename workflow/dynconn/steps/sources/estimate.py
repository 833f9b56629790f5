"""Locates one subject's sources, with each solver."""

from pathlib import Path

from dynconn.analyses.sources.band_power import choose_bands, write_band_power
from dynconn.analyses.sources.record import SubjectRecord
from dynconn.analyses.sources.responses import Responses, responses_of
from dynconn.errors import InputError, concerning
from dynconn.io.head.atlas import source_regions
from dynconn.io.head.forward import read_forward
from dynconn.io.head.template import HeadModel, read_template
from dynconn.io.stored.names import file_names
from dynconn.methods.sources.inverse import Inverse
from dynconn.methods.sources.whitening import N_FOLDS
from dynconn.preprocess.epochs.inventory import is_consecutive
from dynconn.preprocess.epochs.trials import Trials, load_trials
from dynconn.seeds import generator
from dynconn.settings.analyses.sources import EstimateSettings
from dynconn.settings.preprocess import PassBand, Reference, passes

FEWEST_CHANNELS = 8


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
        model = (
            read_forward(forward[0], trials.info, subjects_dir)
            if forward
            else read_template(head, trials.info)
        )
        ongoing = is_consecutive(epochs)
        responses = responses_of(trials, ongoing, settings.window, settings.differences, min_trials)
        _check(trials, responses, model, settings)
        bands = choose_bands(settings.bands, trials)
        bands = {name: band for name, band in bands.items() if passes(band, pass_band)}
        regions, names = source_regions(atlas, model.cortex)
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


def _check(
    trials: Trials, responses: Responses, model: HeadModel, settings: EstimateSettings
) -> None:
    count = len(trials.channels)
    if count < FEWEST_CHANNELS:
        raise InputError(
            f"it has {count} channels, and locating sources takes {FEWEST_CHANNELS} or more. "
            "Take `sources` out of this study."
        )
    most = count - 1 - (0 if settings.lambda_fraction else -(-count // N_FOLDS))
    most = min(most, count if responses.ongoing else len(responses.times))
    if (settings.components or 0) > most:
        raise InputError(f"its channels and samples allow {most} `components` at most. Lower it.")
    if settings.orientation == "fixed" and not model.surface:
        raise InputError("its forward solution has no cortical surface. Use `orientation: free`.")
    if responses.ongoing and {"lasso", "sparse_group_lasso"} & set(settings.solvers):
        raise InputError(
            "`lasso` and `sparse_group_lasso` need a response in time, but its recordings have "
            "no events to average on. Take them out of `solvers`."
        )
    for condition, signal in responses.signals.items():
        if not signal.any():
            raise InputError(f"'{condition}' is zero on every channel. Leave that condition out.")

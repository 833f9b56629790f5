"""The level and the power of the tests of a design, on the networks of real people."""

from collections import Counter
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy.signal import hilbert
from scipy.stats import t

from dynconn.comparisons.questions import comparisons_of
from dynconn.methods.design.clusters import cluster_test
from dynconn.methods.design.effects import whole_effect
from dynconn.methods.design.features import feature_tests
from dynconn.methods.design.model import Model
from dynconn.methods.design.multiplicity import holm
from dynconn.methods.design.whole import inner_products
from dynconn.methods.edges import edge_nodes, to_edges
from dynconn.settings.design import DesignSettings, Entry, StudyDesign
from validation.row import Row, share, typical

N_STUDIES, N_DRAWS, SIZES, N_TIMES = 200, 99, (7, 15), 6
ENDS = edge_nodes(19)
DATA = "Simulated designs on alpha PLV networks of 22 people at rest (Zyma et al. 2019)"
NULL = (
    f"{DATA}: groups of 7 and 15 that differ in age, networks that follow age, and twice "
    "the SD in the small group"
)
KINDS = {"groups": "groups", "interaction": "an interaction", "correlate": "a correlate"}
TESTS = ("Whole network", "edges", "components", "clusters in time")


def rest_networks(data):
    """Subject × piece of a recording × edge."""
    networks = []
    for path in sorted((data / "arithmetic").glob("*_rest.edf")):
        raw = mne.io.read_raw_edf(path, preload=True, verbose="error")
        signals = raw.filter(8, 13, verbose="error").get_data()[:19]
        phases = np.exp(1j * np.angle(hilbert(signals - signals.mean(axis=0))))
        pieces = np.array_split(phases, 2 * N_TIMES, axis=1)
        networks.append([to_edges(np.abs(own @ own.conj().T) / own.shape[1]) for own in pieces])
    return np.array(networks)


def study(networks, rng, planted=0.0):
    """The comparisons, and row × time × edge data of two sessions, which are random halves."""
    group = np.repeat([0, 1], SIZES)
    age = rng.normal(size=len(group)) + 1.5 * group
    score = 0.6 * age + rng.normal(size=len(group))
    pieces = np.array([rng.permutation(own) for own in rng.permutation(networks)])
    noise = (pieces - networks.mean(axis=(0, 1))) * (2 - group)[:, None, None]
    pre, post = noise[:, :N_TIMES], noise[:, N_TIMES:]
    between, within = pre.mean(axis=1).std(), (post - pre).mean(axis=1).std()
    patterns = rng.normal(size=(2, 1, 1, networks.shape[2]))
    aged = (age - 1.5 * group.mean())[:, None, None]
    pre = pre + 0.7 * between * aged * patterns[0]
    post = post + 0.7 * aged * (between * patterns[0] + within * patterns[1])
    region = ENDS[1] < 10
    post += planted * within * 2 * (group - group.mean())[:, None, None] * region
    pre, post = (own + planted * between * score[:, None, None] * region for own in (pre, post))
    names = [str(number) for number in range(len(group))]
    design = StudyDesign(
        settings=DesignSettings(covariates=["age"], correlates=["score"], interaction=True),
        groups=dict(zip(names, map(str, group), strict=True)),
        entries=[
            Entry(subject=name, values={"age": own_age, "score": own_score})
            for name, own_age, own_score in zip(names, age, score, strict=True)
        ],
    )
    labels = pd.DataFrame({"subject": 2 * names, "session": np.repeat(["pre", "post"], len(names))})
    first = {own.kind: own for own in reversed(comparisons_of(labels, design))}
    return {kind: first[kind] for kind in KINDS}, np.concatenate([pre, post])


def p_values(comparison, data, rng):
    values = comparison.values(data.mean(axis=1))
    edges = feature_tests(comparison.model, values, N_DRAWS, rng, ENDS)
    clusters = cluster_test(comparison.model, comparison.values(data), N_DRAWS, rng).clusters
    return {
        "Whole network": comparison.test(data.mean(axis=1), N_DRAWS, rng).p_value,
        "edges": edges.p_value.min(),
        "components": edges.p_component.min(),
        "clusters in time": min((own.p_value for own in clusters), default=1),
        "peer": holm(least_squares(comparison.model, values)).min(),
    }


def least_squares(model, values):
    """The usual F test of each edge, with the same covariates."""
    columns = np.column_stack([model.effect, model.nuisance])
    fit = sm.OLS(values, columns).fit()
    variance = fit.normalized_cov_params[0, 0] * (fit.resid**2).sum(axis=0) / model.freedom
    return 2 * t.sf(np.abs(fit.params[0]) / np.sqrt(variance), model.freedom)


def rejections(networks, n_studies, planted, rng):
    counts = Counter()
    for _ in range(n_studies):
        comparisons, data = study(networks, rng, planted)
        for kind, comparison in comparisons.items():
            if not planted or kind != "groups":
                found = p_values(comparison, data, rng)
                counts.update((kind, test) for test, p in found.items() if p <= 0.05)
    return counts


def widespread(networks, rng):
    """The shares of the planted edges that each test finds, and false ones among its finds."""
    planted, found = ENDS[1] < 13, []
    for _ in range(50):
        pieces = np.array([rng.permutation(own) for own in networks])
        changes = pieces[:, :N_TIMES].mean(axis=1) - pieces[:, N_TIMES:].mean(axis=1)
        changes += 0.6 * changes.std(axis=0) * planted
        tests = feature_tests(Model.of_mean(len(changes)), changes, 999, rng, ENDS)
        picks = [tests.p_component <= 0.05, tests.p_value <= 0.05]
        found.append([[own[planted].sum(), own[~planted].sum()] for own in picks])
    return np.transpose(found, (1, 2, 0))


def coverage(networks, rng):
    """Of 300 studies drawn from these people, how many intervals hold the true effect size."""
    people, group = networks.mean(axis=1) - networks.mean(axis=(0, 1)), np.repeat([0, 1], SIZES)
    spread, covered = np.sqrt((people**2).sum(axis=1).mean()), 0
    for size in np.repeat([0.1, 0.3, 0.8], 100):
        direction, age = rng.normal(size=people.shape[1]), rng.normal(size=22) + 1.5 * group
        shift = size * spread * direction / np.linalg.norm(direction)
        model = Model.of_slope(group, age)
        values = rng.choice(people, len(group)) + np.outer(group, shift)
        _, low, high = whole_effect(model, inner_products(model, values))
        covered += low <= size <= high
    return covered


def rows(data: Path, work: Path) -> list[Row]:
    networks, rng = rest_networks(data), np.random.default_rng(0)
    null, planted = rejections(networks, N_STUDIES, 0, rng), rejections(networks, 50, 1, rng)
    table = [
        Row(
            f"False findings of the adjusted test of {name}",
            NULL if kind == "groups" else "The same",
            "; ".join(f"{test}: {share(null[kind, test], N_STUDIES)}" for test in TESTS),
            f"Least squares with Holm's correction, edges: {share(null[kind, 'peer'], N_STUDIES)}",
            "No",
        )
        for kind, name in KINDS.items()
    ]
    for kind, size in (("interaction", "2 SD"), ("correlate", "1 SD per unit of the score")):
        question = f"Planted {kind}s of {size} on a quarter of the edges: whole network"
        table.append(Row(question, "The same", share(planted[kind, "Whole network"], 50), "", "No"))
    (true, false), (peer_true, peer_false) = widespread(networks, rng)
    return [
        *table,
        Row(
            "95% intervals of an adjusted group effect of 0.1, 0.3 or 0.8 that hold it",
            DATA,
            share(coverage(networks, rng), 300),
            "",
            "No",
        ),
        Row(
            "Of 78 edges that change by 0.6 SD, those in a significant component",
            DATA,
            f"{typical(true, digits=1)}, and {false.mean():.1f} false ones",
            f"Maximum statistic: {typical(peer_true, digits=1)}, and {peer_false.mean():.1f}",
            "No",
        ),
    ]

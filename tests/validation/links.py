"""Links and directions in fMRI: on the field's simulated benchmarks, and on real null data."""

from collections import Counter

import numpy as np
import pandas as pd
from scipy.io import loadmat

from granger_study import analyse, arrows, pairs_of, region_run
from validation.row import Row, share, typical

IN_VIEW, SET_ASIDE = ("Network1", "Network7", "sim1"), ("Network4", "Network5", "sim2")
ABIDE = "ABIDE, NYU site (Preprocessed Connectomes Project), band-passed, 176 volumes"
POOLED = 10
_SECOND_LOOK = "For directions, where one rule was chosen on them; not for links"


def network(data, name):
    """Each run as region × volume, the TR, and the true edges."""
    if name.startswith("sim"):
        stored = loadmat(data / f"netsim/{name}.mat")
        runs = stored["ts"].reshape(len(stored["net"]), -1, stored["ts"].shape[1])
        edges = np.argwhere(stored["net"][0] > 0)
        return runs.transpose(0, 2, 1), 3.0, {(f"R{a}", f"R{b}") for a, b in edges}
    folder = data / f"feedbacks/{name}_amp"
    tables = [pd.read_csv(file, sep="\t") for file in sorted(folder.glob("[0-9]*.tsv"))]
    number = {column: f"R{place}" for place, column in enumerate(tables[0])}
    edges = pairs_of(pd.read_csv(folder / "edges.tsv", sep="\t").replace(number))
    return np.array([table.to_numpy().T for table in tables]), 1.2, edges


def benchmark(data, work, names, most_pools=None):
    """Counts over every pool of ten runs. A direction on a link that is not true is wrong."""
    counts = Counter()
    for name in names:
        series, tr, edges = network(data, name)
        true = set(map(frozenset, edges))
        one_way = {edge for edge in edges if edge[::-1] not in edges}
        for pool in np.split(series, len(series) // POOLED)[:most_pools]:
            runs = [region_run(work, str(n), run, tr=tr) for n, run in enumerate(pool)]
            results = analyse(work, [runs], methods=["ridge"])
            links, lagged = results["links"], results["edges"]
            found = set(map(frozenset, pairs_of(links[links["significant"]], "ab")))
            claimed, granger = arrows(links), pairs_of(lagged[lagged["significant"]])
            f = lagged.set_index(["source", "target"])["f_statistic"]
            counts.update(
                links=len(true),
                found=len(found),
                true_found=len(found & true),
                claimed=len(claimed),
                right=len(claimed & one_way),
                one_way=len(one_way),
                granger=len(granger),
                granger_true=len(granger & edges),
                granger_links=len(set(map(frozenset, granger)) & true),
                larger_f=sum(f[edge] > f[edge[::-1]] for edge in one_way),
            )
    return counts


def people(data, numbers):
    files = (data / f"abide-regions/{number:02d}.tsv" for number in numbers)
    return np.array([pd.read_csv(file, sep="\t").to_numpy().T for file in files])


def strangers(series, work, rng, confounds=None, **options):
    """Whether anything is significant among regions that each come from another person.

    `confounds` are regressed out beforehand, and the analysis is not told.
    """
    regions = series[np.arange(len(series)), rng.integers(series.shape[1], size=len(series))]
    if confounds is not None:
        terms = np.vstack([confounds, np.ones(regions.shape[1])])
        regions = regions - regions @ np.linalg.pinv(terms) @ terms
    results = analyse(work, [[region_run(work, "run", regions)]], **options)
    return any(results[name]["significant"].any() for name in ("links", "edges", "atoms"))


def rows(data, work):
    table = []
    for names, in_view in ((SET_ASIDE, _SECOND_LOOK), (IN_VIEW, "Yes")):
        n = benchmark(data, work, names)
        source = (
            f"Simulated BOLD, ten runs pooled: {names[0]} and {names[1]} of Sanchez-Romero et al. "
            f"(2019), {names[2]} of Smith et al. (2011)"
        )
        for question, ours, peer, kind in (
            (
                "True links that `granger` finds",
                ("true_found", "links"),
                ("granger_links", "links"),
                "a significant edge",
            ),
            (
                "Its links that are true",
                ("true_found", "found"),
                ("granger_true", "granger"),
                "its edges",
            ),
            (
                "Its directions that are right; one on a two-way link is not",
                ("right", "claimed"),
                ("larger_f", "one_way"),
                "the larger F of true one-way edges",
            ),
            ("One-way edges that get the right direction", ("right", "one_way"), None, ""),
        ):
            rival = f"`ridge`, {kind}: {share(*(n[key] for key in peer))}" if peer else "–"
            table.append(Row(question, source, share(*(n[key] for key in ours)), rival, in_view))
    series, rng = people(data, range(21, 41)), np.random.default_rng(0)
    false = [strangers(series, work, rng, methods=["ridge"]) for _ in range(200)]
    others = people(data, range(1, 21)).reshape(-1, series.shape[-1])
    cleaned = [
        strangers(series, work, rng, rng.choice(others, 24, replace=False), methods=["ridge"])
        for _ in range(200)
    ]
    runs = [[region_run(work, str(n), own, str(n))] for n, own in enumerate(series)]
    results = analyse(work, runs, methods=[])
    each = results["links"].groupby("subject")["significant"].sum().to_numpy()
    across = results["group_links"]["significant"].sum()
    return [
        *table,
        Row(
            "Draws with any link or edge, of 20 regions from 20 different people",
            ABIDE,
            share(sum(false), len(false)),
            "The nominal level is 5%",
            "No; 20 other people were",
        ),
        Row(
            "The same, after 24 series of other people were regressed out as unreported confounds",
            ABIDE,
            share(sum(cleaned), len(cleaned)),
            "The nominal level is 5%",
            "No; 20 other people were",
        ),
        Row(
            "Links among one person's 40 regions",
            ABIDE,
            f"{typical(each, digits=1)}, at least {each.min()}; {across} across the 20 people",
            "–",
            "No; 20 other people were",
        ),
    ]

"""Finds the stored networks of the subjects who take part."""

from pathlib import Path

import pandas as pd

from dynconn.errors import InputError, listing
from dynconn.io.results import open_arrays


def member_files(files: list[Path], aligned: Path | None, members: pd.DataFrame) -> dict[str, Path]:
    """By subject: their own file, or its namesake in `aligned` where there is one."""
    found, references, nodes = {}, {}, {}
    for file in files:
        if aligned and (aligned / file.name).exists():
            file = aligned / file.name
        with open_arrays(file) as arrays:
            if (subject := arrays.attrs.get("subject", "")) in set(members["subject"]):
                found[subject], references[arrays.attrs["reference"]] = file, subject
                nodes[subject] = set(arrays["channel"].to_numpy())
    if len(references) > 1:
        raise InputError(
            "The subjects' montages lead to different references ("
            + listing(f"{name} for {subject}" for name, subject in references.items())
            + "), whose networks cannot be compared. Set `preprocess.reference` or "
            "`preprocess.channels`."
        )
    everyone = set().union(*nodes.values())
    if "cortex" in references and (lacking := [name for name in nodes if nodes[name] != everyone]):
        subject = lacking[0]
        raise InputError(
            f"Subject {subject} has no source in {listing(sorted(everyone - nodes[subject]))}, as "
            "others do. Give a finer `forward`, or an `atlas` whose regions all subjects have."
        )
    return found

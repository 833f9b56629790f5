"""A reference of named electrodes, such as linked mastoids, which then leave the cap."""

import re
from dataclasses import replace

import numpy as np

from dynconn.errors import InputError, listing
from dynconn.io.channels import standard_name
from dynconn.preprocess.eeg.recorded_reference import suffix
from dynconn.preprocess.eeg.repair import Mixture

_MASTOIDS = (["M1", "M2"], ["A1", "A2"], ["TP9", "TP10"])
_ADDITIONS = re.compile(r"^(eeg|pol)[\s._:-]*|[\s_-]+(ref|le|ar|avg?)$|\.+$", re.IGNORECASE)


def find_electrodes(
    asked: str | list[str], scalp: list[str], others: list[str], online: str | None
) -> dict[str, str | None]:
    """Each electrode's name, with its label if it is one of the file's `others` beside the cap.

    The `online` reference need not be in the file.
    """
    known: dict[str, tuple[str, str | None]] = {}
    for label in others:
        own = label[: -len(online)].strip(" _-") if online and suffix(label) == online else label
        known[_ADDITIONS.sub("", own).casefold()] = (_ADDITIONS.sub("", own), label)
    known |= {name.casefold(): (name, None) for name in [*filter(None, [online]), *scalp]}
    # In a numbered cap, such as BioSemi's, A1 and A2 lie on top of the head.
    mastoids = [pair for pair in _MASTOIDS if not ("A1" in pair and "a3" in known)]
    choices = mastoids if isinstance(asked, str) else [asked]
    for names in choices:
        keys = [(n if n.casefold() in known else standard_name(n) or n).casefold() for n in names]
        if all(key in known for key in keys):
            return dict(known[key] for key in keys)
    raise InputError(
        f"`preprocess.reference` needs {' or '.join('+'.join(names) for names in choices)}, but "
        f"its channels are {listing([*others, *scalp], 30)}. List the right ones; if one was the "
        "recording's own reference, name it in `preprocess.online_reference` too."
    )


def against(cap: Mixture, electrodes: dict[str, str | None], loaded: list[str]) -> Mixture:
    """The cap less the mean of the electrodes. One that is nowhere is the online reference."""
    total = np.zeros(len(loaded))
    for name, label in electrodes.items():
        if label:
            total[loaded.index(label)] += 1
        elif name in cap.names:
            total += cap.rows([name])[0]
    return replace(cap, weights=cap.weights - total / len(electrodes))

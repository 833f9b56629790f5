"""What all simulated studies share."""

from pathlib import Path
from typing import Self

from dynconn.settings.base import Count, Settings
from dynconn.settings.recording import Recording


class Simulation(Settings):
    """The settings of one simulated study, in the module of its name under `simulations`."""

    kind: str
    """Which study to simulate."""
    subjects: Count = 1
    """Number of subjects."""

    def recordings(self, root: Path, subject: str) -> list[Recording]:
        """The files that the simulator will write for a subject, all under `root/sub-<subject>`.

        Knowing them beforehand lets Snakemake plan the whole study in a dry run.
        """
        raise NotImplementedError

    def traits(self, subject: str) -> dict[str, float | str]:
        """What a table of participants would say of a subject, for `design`."""
        return {}

    def for_one_subject(self) -> Self:
        """These settings without the subject count, so that a new subject reruns no other."""
        return self.model_copy(update={"subjects": 1})

    def labels(self) -> list[str]:
        return [f"{number:02d}" for number in range(1, self.subjects + 1)]


def bids_recording(
    root: Path, subject: str, task: str, run: str | None = None, extension: str = ".vhdr"
) -> Recording:
    """Where `io.bids_writer.write_bids` puts an EEG recording."""
    folder = root / f"sub-{subject}" / "eeg"
    stem = f"sub-{subject}_task-{task}" + (f"_run-{run}" if run else "")
    return Recording(
        subject=subject,
        run=run,
        path=folder / f"{stem}_eeg{extension}",
        events=folder / f"{stem}_events.tsv",
        bids_root=root,
    )

"""What a subject's data will be like, as far as the files' headers tell before any work."""

from dataclasses import dataclass

from dynconn.errors import InputError


@dataclass(frozen=True)
class Signal:
    sfreq: float
    """The sampling rate after cleaning, in Hz."""
    n_channels: int
    """Scalp channels, before any is found bad."""
    seconds: float
    """The length of the subject's longest recording."""
    epoch_seconds: float
    averaged: bool
    n_subjects: int
    """In the whole study."""
    memory_mb: float
    """What a job may use; infinite where the jobs run on other machines."""
    bipolar: bool = False
    placed: bool = True
    """Whether the channels have positions."""
    pass_band: tuple[float | None, float | None] = (None, None)
    """The edges of the filter, in Hz."""

    def require_memory(self, megabytes: float, fix: str) -> None:
        """Refuse a job that cannot fit. `fix` is a sentence that says what to change."""
        if megabytes > self.memory_mb:
            raise InputError(
                f"it needs about {megabytes / 1000:,.1f} GB of memory, and a job can have "
                f"{self.memory_mb / 1000:,.1f} GB. {fix}"
            )

"""A study's design, and the subjects' values that it names."""

from collections.abc import Iterable
from typing import Literal, Self

from pydantic import BaseModel, model_validator

from dynconn.settings.base import Level, Settings, Several


class DesignSettings(Settings):
    """What the tests between subjects adjust for and ask. See [designs](designs.md)."""

    covariates: Several[str] | None = None
    """Columns of the recordings table or of participants.tsv, such as age and sex. Every test
    between subjects is adjusted for them."""
    correlates: Several[str] | None = None
    """Columns, such as a score, whose relation to the networks is tested."""
    interaction: bool = False
    """Test whether the change between conditions, or between sessions, differs between the groups
    or follows a correlate."""
    sessions: Literal["pool", "compare"] = "pool"
    """`compare` keeps each session's trials apart, and tests the sessions against each other."""
    within_groups: bool = True
    """Adjust the tests of `correlates` for the group, so that a difference between groups does not
    pass for a correlation. Turn it off where the groups were formed from the score."""
    categories: Several[str] | None = None
    """Columns whose numbers are only names, such as a site coded 1, 2 and 3. Columns of words are
    categories anyway."""
    missing: Literal["stop", "exclude"] = "stop"
    """What happens when a subject lacks a value: stop and name the subject, or leave them out of
    the tests that need it."""
    component_threshold: Level = 0.01
    """The network-based statistic joins the edges whose own, uncorrected p is below this."""

    @property
    def columns(self) -> list[str]:
        return [*(self.covariates or []), *(self.correlates or [])]

    @model_validator(mode="after")
    def _one_role_per_column(self) -> Self:
        if both := set(self.covariates or []) & set(self.correlates or []):
            raise ValueError(f"'{min(both)}' is a covariate and a correlate. Keep it as one.")
        if unused := set(self.categories or []) - set(self.columns):
            raise ValueError(f"`categories` names '{min(unused)}'. Add it to `covariates` too.")
        return self


class Entry(BaseModel):
    """What a table says of a subject, or of only one of their sessions or conditions."""

    subject: str
    session: str | None = None
    condition: str | None = None
    values: dict[str, float | str]


class StudyDesign(BaseModel):
    """All that a step needs to test a study's questions."""

    settings: DesignSettings = DesignSettings()
    groups: dict[str, str] = {}
    """By subject, in the order of the table."""
    sessions: list[str] = []
    """Those that are compared, earliest first."""
    entries: list[Entry] = []

    def by_session(self, conditions: Iterable[str]) -> list[str]:
        """The names that these conditions' trials have."""
        if not self.sessions:
            return list(conditions)
        return [in_session(name, session) for name in conditions for session in self.sessions]

    def split(self, name: str) -> tuple[str, str]:
        """The condition and the session behind such a name; no session where they are pooled."""
        for session in self.sessions:
            if name.endswith(ending := in_session("", session)):
                return name.removesuffix(ending), session
        return name, ""


def in_session(condition: str, session: str) -> str:
    """Where sessions are compared, analyses see each condition once per session."""
    return f"{condition}, {session}"

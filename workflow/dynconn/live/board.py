"""Where the analysis leaves its latest frame, and browsers fetch it at their own pace."""

import secrets
from collections import defaultdict, deque
from collections.abc import Mapping
from itertools import takewhile
from threading import Condition
from typing import Any

# Two minutes, which is what the page draws, at ten scores a second.
_KEPT_ROWS = 1200


class Board:
    """Nothing is queued for a browser. One that falls behind skips pictures but gets all rows."""

    def __init__(self) -> None:
        self.run = secrets.token_hex(4)
        """Tells a page that was left open that another command now serves its address."""
        self._changed, self._number = Condition(), 0
        self._frame: dict[str, Any] = {}
        self._rows: dict[str, deque[tuple[int, Any]]] = defaultdict(
            lambda: deque(maxlen=_KEPT_ROWS)
        )

    def publish(self, frame: dict[str, Any], rows: Mapping[str, list[Any]]) -> None:
        with self._changed:
            self._number, self._frame = self._number + 1, frame
            for key, new in rows.items():
                self._rows[key].extend((self._number, row) for row in new)
            self._changed.notify_all()

    def after(self, number: int, timeout: float = 2.0) -> dict[str, Any]:
        """The latest frame once it is not frame `number`, with the rows added since that one."""
        with self._changed:
            self._changed.wait_for(lambda: self._number not in (0, number), timeout)
            rows = {
                key: [row for _, row in takewhile(lambda own: own[0] > number, reversed(kept))][
                    ::-1
                ]
                for key, kept in self._rows.items()
            }
            return self._frame | {"run": self.run, "number": self._number, "rows": rows}

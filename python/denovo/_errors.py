"""What is wrong or doubtful in a model."""

import warnings
from collections.abc import Iterable
from typing import Any


class ModelError(ValueError):
    """A model, a table or an argument cannot be used.

    `problems` has a dict for each fault, with its `severity` and `message`. One in a frame has its `table`, `row`
    (from 0) and `column`, and one in a file its `file`, `sheet`, `line` and `cell`.
    """

    problems: list[dict[str, Any]]

    def __init__(self, message: str, problems: list[dict[str, Any]] | None = None) -> None:
        super().__init__(message)
        self.problems = problems or [{"severity": "error", "message": message}]


class ModelWarning(UserWarning):
    """Something in a model or a plan is doubtful, but does not keep it from being used."""


def warn(texts: Iterable[str], calls_up: int = 1) -> None:
    """Warns at the line that is so many calls above the caller."""
    for text in texts:
        warnings.warn(text, ModelWarning, stacklevel=2 + calls_up)

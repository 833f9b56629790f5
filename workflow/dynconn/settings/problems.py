"""Turns pydantic's findings into plain sentences."""

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from dynconn.errors import suggestion


def describe(error: ValidationError) -> str:
    """One line per faulty setting, each starting with its dotted place in the config."""
    lines: dict[str, list[str]] = {}
    for detail in error.errors():
        sentences = lines.setdefault(_place(detail), [])
        if _sentence(detail) not in sentences:
            sentences.append(_sentence(detail))
    return "\n".join(
        (f"{place}: " if place else "") + " Or: ".join(sentences)
        for place, sentences in lines.items()
    )


def _place(detail: ErrorDetails) -> str:
    # pydantic adds the branches of a union to the path; they mean nothing to a user.
    keys = [key for key in detail["loc"] if isinstance(key, str)]
    return ".".join(key for key in keys if "[" not in key and not key.startswith("constrained-"))


def _sentence(detail: ErrorDetails) -> str:
    given = str(detail["input"])[:80]
    match detail["type"]:
        case "value_error":
            return str(detail["ctx"]["error"])
        case "missing" if isinstance(detail["loc"][-1], str):
            return "this is required. Add it."
        case "missing" | "tuple_type" | "too_long":
            return f"give two values in brackets, such as [4, 7], not '{given}'."
        case "model_type" | "dict_type":
            return f"expected `name: value` pairs here, not '{given}'. Check the indentation."
        case "literal_error":
            choices = str(detail["ctx"]["expected"]).replace(" or ", ", ").replace("'", "")
            return f"'{given}' is not a choice. {suggestion(given, choices.split(', '))}"
    return f"{detail['msg'].replace('Input should', 'this should')}, not '{given}'."

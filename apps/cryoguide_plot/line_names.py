"""What a title calls a line. The columns `guide` and `wall` name only the box around it."""

from __future__ import annotations

from collections.abc import Sequence

from .labels import literal
from .stored_case import StoredCase

SIDES = ("left", "right", "bottom", "top")
IDEAL_WALLS = ("pec", "pmc")
MOST_NAMED_MATERIALS = 3  # more would not fit a title


def name_line(case: StoredCase, guide: str | None, walls: Sequence[str]) -> str | None:
    """Its type and conductor, with a standard guide and any lossy walls of another material.

    `guide` is None and `walls` is empty where they differ within the figure. A guide that is
    hollow, or holds only dielectrics, is no line and gets None.
    """
    if case.line_type not in (None, "slab"):
        bottom = walls[2:3]
        conductors = [case.line_conductor] if case.line_conductor else list(bottom)
        parts = [str(case.line_type), *conductors]
    elif case.drawn_conductors:
        conductors = case.drawn_conductors
        parts = [f"{_listed(conductors)} conductors"]
    else:
        return None
    if guide in case.standard_guides:
        parts[0] += f" in {guide}"
    if others := [name for name in dict.fromkeys(walls) if name not in (*IDEAL_WALLS, *conductors)]:
        parts.append(f"{_listed(others)} walls")
    return literal(", ".join(parts))


def walls_of(case: StoredCase, label: str) -> list[str]:
    """The four materials behind a value of the column `wall`; a name may itself hold a slash."""
    for common in case.walls.get("all", []):
        walls = [case.walls.get(side, [common])[0] for side in SIDES]
        if label == (walls[0] if len(set(walls)) == 1 else "/".join(walls)):
            return walls
    return []


def _listed(names: list[str]) -> str:
    if len(names) > MOST_NAMED_MATERIALS:
        names = [*names[: MOST_NAMED_MATERIALS - 1], "other"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))

"""Submissions that tell the fake provider what to answer and when, so that every grade can be checked."""

import itertools
import random
import re
from collections.abc import Iterable
from dataclasses import dataclass

import venire

CONTRACT = {"criteria": [{"id": "right", "requirement": "Is right."}]}

_numbers = itertools.count()


@dataclass(frozen=True)
class Rollout:
    """Each has its own number, so that no vote comes from a cache."""

    number: int
    judge_seconds: float
    is_right: bool

    @property
    def text(self) -> str:
        return f"Rollout {self.number} takes {self.judge_seconds:.3f} s and is {'right' if self.is_right else 'wrong'}."

    @staticmethod
    def found_in(prompt: str) -> "Rollout":
        [(number, seconds, quality)] = re.findall(r"Rollout (\d+) takes ([\d.]+) s and is (right|wrong)", prompt)
        return Rollout(int(number), float(seconds), quality == "right")


def new_rollouts(count: int, judge_seconds: tuple[float, float] = (1, 2)) -> list[Rollout]:
    """The same arguments always give the same times and verdicts, so that steps can be compared."""
    seeded = random.Random(count)
    return [Rollout(next(_numbers), seeded.uniform(*judge_seconds), seeded.random() < 0.5) for _ in range(count)]


@dataclass(frozen=True)
class Tally:
    """An incomplete grade says that the judge failed, and has no score. A wrong one is anything else but the truth."""

    right: int = 0
    incomplete: int = 0
    wrong: int = 0
    lost: int = 0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.right + other.right,
            self.incomplete + other.incomplete,
            self.wrong + other.wrong,
            self.lost + other.lost,
        )

    def __str__(self) -> str:
        return f"{self.right} right, {self.incomplete} incomplete, {self.wrong} wrong, {self.lost} lost"


def tally(rollouts: list[Rollout], grades: Iterable[tuple[int | None, venire.Grade]]) -> Tally:
    """Each grade comes with the position of its rollout. A second grade for one position is wrong."""
    ungraded: dict[int | None, Rollout] = dict(enumerate(rollouts))
    total = Tally()
    for position, grade in grades:
        rollout = ungraded.pop(position, None)
        if rollout and (grade.status, grade.score) == ("GRADED", float(rollout.is_right)):
            total += Tally(right=1)
        elif rollout and (grade.status, grade.score) == ("INCOMPLETE", None):
            total += Tally(incomplete=1)
        else:
            total += Tally(wrong=1)
    return total + Tally(lost=len(ungraded))

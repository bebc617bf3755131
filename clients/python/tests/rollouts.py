"""The one table of rollouts, which must get the same rewards by every way in. scripts/peers uses it too.

Each row of rollouts.json is one rollout, with its prompt and its response each written in several forms.
"""

import json
from dataclasses import dataclass
from pathlib import Path

from servers import KEY

import venire
from venire._labels import answers_in

ROWS = json.loads(Path(__file__).with_name("rollouts.json").read_text(encoding="utf-8"))


@dataclass
class Case:
    """A row with one form of its prompt and one of its response."""

    row: dict
    prompt: object
    form: str

    @property
    def name(self):
        return f"{self.row['name']}: prompt {self.row['prompts'].index(self.prompt)}, {self.form}"

    @property
    def response(self):
        return self.row["rollouts"][self.form]

    @property
    def messages(self):
        given = {"role": "assistant", "content": self.response} if self.is_text else self.response
        return given if isinstance(given, list) else [given]

    @property
    def label(self):
        return self.row["label"]

    @property
    def answers(self):
        """The label, for the ways in whose labels can only be text."""
        return answers_in(self.label)

    @property
    def is_judged(self):
        return self.row.get("judged", True)

    @property
    def is_text(self):
        return isinstance(self.response, str)

    @property
    def is_plain_chat(self):
        """Whether a harness with its own types for messages can hold it."""
        return isinstance(self.prompt, str) and (self.is_text or self.form == "chat")

    @property
    def contract(self):
        return self.row["check"] + ("-judged" if self.is_judged else "")

    @property
    def reward(self):
        """The fake judge agrees, which is worth half."""
        return (self.row["met"] + 1) / 2 if self.is_judged else float(self.row["met"])


CASES = [Case(row, prompt, form) for row in ROWS for prompt in row["prompts"] for form in row["rollouts"]]


def expected_prompt(server, row):
    """Returns what the judge is sent for the row's first forms, which also puts its vote in the server's cache."""
    case = next(case for case in CASES if case.row is row)
    with venire.Client(f"127.0.0.1:{server.port}", key=KEY) as client:
        for bypass_cache in (False, True):
            client.grade(
                case.contract, case.response, task=case.prompt, reference_answer=case.label, bypass_cache=bypass_cache
            )
    return server.judge.prompts[-1]


def check_rewards(server, cases, grade):
    """Checks the rewards that `grade` returns, and that it sent the judge nothing but each row's one prompt."""
    expected = {expected_prompt(server, row) for row in ROWS if row.get("judged", True)}
    server.judge.prompts.clear()

    wrong = {case.name: reward for case, reward in zip(cases, grade(), strict=True) if reward != case.reward}

    assert not wrong, wrong
    assert expected.issuperset(server.judge.prompts), set(server.judge.prompts) - expected

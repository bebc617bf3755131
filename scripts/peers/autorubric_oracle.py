"""Grades 1,000 seeded random rubrics and vote tables with the real Autorubric and with Venire, and compares them.

With --write, it also saves the first cases as the plain values that AutorubricCasesTest runs in CI.
"""

import asyncio
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import threading
import warnings
from collections import Counter
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

os.environ["LITELLM_LOCAL_MODEL_COST_MAP"] = "True"  # Otherwise LiteLLM downloads a price list on import.

from autorubric import CannotAssessConfig, CannotAssessStrategy, LengthPenalty, LLMConfig, Rubric
from autorubric.graders import CriterionGrader, JudgeSpec
from autorubric.llm import GenerateResult

Json = dict[str, Any]

CASES = 1000
SAVED = Path("src/test/resources/autorubric-cases.jsonl")
ABSTAIN = "Cannot assess / not applicable"


def random_criterion(rng: random.Random, name: str, judges: int) -> Json:
    """A criterion in Autorubric's form, with each judge's vote."""
    criterion: Json = {"requirement": f"<{name}>", "weight": rng.choice([1, 2.5, 10, 10, 33.3, -4, -15])}
    answers = ["MET", "UNMET"]
    if rng.random() < 0.6:
        answers = [f"level {step}" for step in range(rng.randint(2, 5))]
        criterion["scale_type"] = rng.choice(["ordinal", "ordinal", "nominal"])
        criterion["options"] = [{"label": a, "value": rng.choice([0, 0.1, 0.25, 0.5, 0.67, 1])} for a in answers]
    criterion["votes"] = [ABSTAIN if rng.random() < 0.15 else rng.choice(answers) for _ in range(judges)]
    return criterion


def random_case(number: int) -> Json:
    rng = random.Random(number)
    weights = [rng.choice([0.5, 1, 1, 2, 3]) for _ in range(rng.randint(1, 5))]
    return {
        "weights": weights,
        "criteria": [random_criterion(rng, f"{number}.{i}", len(weights)) for i in range(rng.randint(1, 5))],
        "policy": {
            "aggregation": rng.choice(["majority", "weighted", "unanimous", "any"]),
            "ordinal-aggregation": rng.choice(["mean", "median", "weighted_mean", "mode", "min", "max"]),
            "nominal-aggregation": rng.choice(["mode", "weighted_mode", "unanimous"]),
            "ask": rng.choice(["lazy", "all"]),
        },
        "strategy": rng.choice(["skip", "zero", "partial", "fail"]),
        "scope": rng.choice([None, "ALL", "OUTPUT_ONLY", "THINKING_ONLY"]),
        "submission": {"thinking": "hm " * rng.randint(0, 9), "output": "so\u00a0" * rng.randint(1, 9)},
    }


class ScriptedClient:
    """Stands in for one Autorubric judge's LLM client."""

    def __init__(self, criteria: list[Json], seat: int) -> None:
        self.criteria = criteria
        self.seat = seat

    async def generate(self, user_prompt: str, response_format: Any, **_: object) -> GenerateResult:
        criterion = next(each for each in self.criteria if each["requirement"] in user_prompt)
        vote = criterion["votes"][self.seat]
        if "options" in criterion:
            labels = [option["label"] for option in criterion["options"]] + [ABSTAIN]
            parsed = response_format(selected_option=labels.index(vote) + 1, explanation="")
        else:
            parsed = response_format(criterion_status=vote.replace(ABSTAIN, "CANNOT_ASSESS"), explanation="")
        return GenerateResult(content="", parsed=parsed)


async def autorubric_result(case: Json, differences: Counter[str]) -> Json:
    """Returns Autorubric's result, adjusted for the two intended differences in docs/grading.md."""
    criteria = [dict(criterion) for criterion in case["criteria"]]
    for criterion in criteria:
        if len(criterion["votes"]) / 2 < criterion["votes"].count(ABSTAIN) < len(criterion["votes"]):
            differences["criteria on which most but not all abstain"] += 1
            criterion["votes"] = [ABSTAIN] * len(criterion["votes"])
    grader = CriterionGrader(
        judges=[JudgeSpec(LLMConfig(model="openai/none"), f"j{i}", weight) for i, weight in enumerate(case["weights"])],
        aggregation=case["policy"]["aggregation"],
        ordinal_aggregation=case["policy"]["ordinal-aggregation"],
        nominal_aggregation=case["policy"]["nominal-aggregation"],
        cannot_assess_config=CannotAssessConfig(strategy=CannotAssessStrategy(case["strategy"])),
        length_penalty=case["scope"] and LengthPenalty(free_budget=4, max_cap=12, penalty_type=case["scope"]),
        shuffle_options=False,
    )
    grader._clients = {f"j{seat}": ScriptedClient(criteria, seat) for seat in range(len(case["weights"]))}
    rubric = Rubric.from_dict([{key: value for key, value in each.items() if key != "votes"} for each in criteria])
    report = await rubric.grade(to_grade=case["submission"], grader=grader)
    answers = [
        each.final_multi_choice_verdict.selected_label if each.final_verdict is None else each.final_verdict.value
        for each in report.report
    ]
    answers = [answer.replace(ABSTAIN, "CANNOT_ASSESS") for answer in answers]
    positive = [answer for answer, criterion in zip(answers, criteria, strict=True) if criterion["weight"] > 0]
    if case["strategy"] == "skip" and set(positive) == {"CANNOT_ASSESS"} and report.score is not None:
        differences["cases in which every positive criterion is skipped"] += 1
        return {"answers": answers}
    return {"answers": answers} | ({} if report.score is None else {"score": report.score, "raw": report.raw_score})


def venire_request(number: int, case: Json) -> Json:
    criteria = [
        {"id": f"c{i}", "scale": each.get("scale_type")}
        | {k: each.get(k) for k in ("requirement", "weight", "options")}
        for i, each in enumerate(case["criteria"])
    ]
    penalty = case["scope"] and {"free_budget": 4, "max_cap": 12, "scope": case["scope"]}
    contract = {"criteria": criteria, "cannot_assess": case["strategy"], "length_penalty": penalty}
    return {"policy": f"p{number}", "contract": contract, "submission": case["submission"]}


def venire_results(cases: list[Json]) -> list[Json]:
    class Provider(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        wbufsize = -1

        def do_POST(self) -> None:
            call = json.loads(self.rfile.read(int(self.headers["content-length"])))
            prompt = call["messages"][1]["content"]
            number, index = map(int, re.findall(r"<(\d+)\.(\d)>", prompt)[0])
            vote = cases[number]["criteria"][index]["votes"][int(call["model"])]
            shown = re.search(rf"^(\d+)\. {vote}$", prompt, re.MULTILINE)
            answer = {"option": int(shown[1])} if shown else {"verdict": vote.replace(ABSTAIN, "CANNOT_ASSESS")}
            body = json.dumps({"choices": [{"message": {"content": json.dumps(answer)}}]}).encode()
            self.send_response_only(200)
            self.send_header("content-length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Provider) as server, tempfile.TemporaryDirectory() as folder:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/v1"
        seats = [[(f"j{seat}w{weight}", seat, weight) for seat, weight in enumerate(c["weights"])] for c in cases]
        configuration = {
            "providers": {"fake": {"api": "openai", "base-url": url, "max-concurrency": 4}},
            "judges": {n: {"provider": "fake", "model": s, "weight": w} for jury in seats for n, s, w in jury},
            "juries": {f"p{number}": [name for name, _, _ in jury] for number, jury in enumerate(seats)},
            "policies": {f"p{number}": {"jury": f"p{number}", **case["policy"]} for number, case in enumerate(cases)},
        }
        config, requests = Path(folder, "venire.yaml"), Path(folder, "requests.jsonl")
        config.write_text(json.dumps(configuration))
        requests.write_text("\n".join(json.dumps(venire_request(number, case)) for number, case in enumerate(cases)))
        subprocess.run(["./venire", "grade", requests, "--config", config, "--out", folder], check=False)
        server.shutdown()
        return [json.loads(line) for line in Path(folder, "grades.jsonl").read_text().splitlines()]


def agrees(grade: Json, expected: Json) -> bool:
    answers = [each["option"] if each["verdict"] == "CHOSEN" else each["verdict"] for each in grade["criteria"]]
    if "score" not in expected or "score" not in grade:
        return answers == expected["answers"] and ("score" in expected) == ("score" in grade)
    errors = (grade["score"] - expected["score"], grade["raw_score"] - expected["raw"])
    return answers == expected["answers"] and max(map(abs, errors)) < 1e-9


def main() -> None:
    warnings.simplefilter("ignore")
    cases = [random_case(number) for number in range(CASES)]
    differences: Counter[str] = Counter()
    expected = [asyncio.run(autorubric_result(case, differences)) for case in cases]
    grades = venire_results(cases)
    wrong = [number for number in range(CASES) if not agrees(grades[number], expected[number])]
    print(f"{CASES - len(wrong)} of {CASES} agree. Allowed for: {dict(differences)}")
    assert not wrong, (cases[wrong[0]], expected[wrong[0]], grades[wrong[0]])
    if "--write" in sys.argv:
        rows = (
            {"weights": case["weights"], "policy": case["policy"], "votes": [c["votes"] for c in case["criteria"]]}
            | {"request": venire_request(number, case), "expected": expected[number]}
            for number, case in enumerate(cases[:40])
        )
        SAVED.write_text("".join(json.dumps(row) + "\n" for row in rows))


if __name__ == "__main__":
    main()

"""One rollout, one reward. The real verifiers and Inspect get the same table in scripts/peers."""

import asyncio
import json
import subprocess

import pytest
from rollouts import CASES, ROWS, check_rewards, expected_prompt
from servers import CONTRACTS, PROGRAM

import venire.harbor
import venire.trl
import venire.verl
from venire.v1.request_pb2 import GradeRequest

TEXTS = [case for case in CASES if case.is_text]


def as_request(case):
    submission = {"text": case.response} if case.is_text else {"messages": case.messages}
    task = {"task_prompt" if isinstance(case.prompt, str) else "task_messages": case.prompt}
    return {"contract_name": case.contract, "submission": submission, "reference_answer": case.label, **task}


def check_route(server, cases, path, body, reward):
    def grade(case):
        status, reply = server.post(path.format(case.contract), body(case))
        assert status == 200, (case.name, reply)
        return reward(reply)

    check_rewards(server, cases, lambda: [grade(case) for case in cases])


@pytest.mark.parametrize(
    "row", [row for row in ROWS if row.keys() & {"judges_see", "judges_miss"}], ids=lambda row: row["name"]
)
def test_what_judges_see(server, row):
    prompt = expected_prompt(server, row)

    assert [text for text in row.get("judges_see", []) if text not in prompt] == []
    assert [text for text in row.get("judges_miss", []) if text in prompt] == []


def test_grpc(server, client):
    def request(case):
        fields = as_request(case)
        for holder, key in ((fields, "task_messages"), (fields["submission"], "messages")):
            holder[key] = [{"json": json.dumps(message)} for message in holder.get(key, [])]
        return GradeRequest(**fields | {"reference_answer": "", "reference_answers": case.answers})

    check_rewards(server, CASES, lambda: [client.send(request(case)).score for case in CASES])


def test_rest(server):
    check_route(server, CASES, "/v1/grade", as_request, lambda grade: grade["score"])


def test_a_file_of_submissions(server, tmp_path):
    rows = [
        {
            "prompt": case.prompt,
            "response": case.response,
            "reference_answer": case.label,
            "contract": CONTRACTS[case.contract],
        }
        for case in CASES
    ]
    (tmp_path / "submissions.jsonl").write_text("\n".join(map(json.dumps, rows)))
    (tmp_path / "rubric.json").write_text(json.dumps(CONTRACTS["number"]))

    def grade():
        command = [PROGRAM, "grade", tmp_path / "rubric.json", "--config", server.config, "--out", tmp_path]
        subprocess.run(command, check=True)
        return [json.loads(line)["score"] for line in (tmp_path / "grades.jsonl").read_bytes().splitlines()]

    check_rewards(server, CASES, grade)
    assert len(server.judge.prompts) == sum(row.get("judged", True) for row in ROWS)


def test_slime(server):
    def body(case):
        return {"prompt": case.prompt, "response": case.response, "label": case.label}

    check_route(server, TEXTS, "/trainers/slime/{}", body, float)


def test_openrlhf(server):
    def body(case):
        return {"query": [case.prompt + case.response], "prompts": [case.prompt], "labels": [case.label]}

    cases = [case for case in TEXTS if isinstance(case.prompt, str)]
    check_route(server, cases, "/trainers/openrlhf/{}", body, lambda reply: reply["rewards"])


def test_nemo_gym(server):
    def body(case):
        labels = {"contract": None, "reference_answer": "", "expected_answer": case.label}
        return {"responses_create_params": {"input": case.prompt}, "response": {"output": case.messages}, **labels}

    check_route(server, CASES, "/trainers/nemo-gym/{}/verify", body, lambda reply: reply["reward"])


def test_trl(server):
    columns = {
        "prompts": [case.prompt for case in CASES],
        "completions": [case.response for case in CASES],
        "reference_answer": [case.label for case in CASES],
        "contract": [case.contract for case in CASES],
    }

    check_rewards(server, CASES, lambda: venire.trl.RewardFunction(url=server.url)(**columns))


def test_verl(server):
    async def grade(case):
        info = {"prompt": None, "question": case.prompt, "contract": None, "task_id": None}
        return (await venire.verl.compute_score("x", case.response, case.label, info, case.contract, url=server.url))[
            "score"
        ]

    check_rewards(server, TEXTS, lambda: [asyncio.run(grade(case)) for case in TEXTS])


def test_harbor(server, client, tmp_path):
    def grade(case):
        task = {"task_prompt" if isinstance(case.prompt, str) else "task_messages": case.prompt}
        contract = CONTRACTS[case.contract] | task | {"reference_answers": case.answers}
        file, answer = tmp_path / f"{TEXTS.index(case)}.json", tmp_path / "answer.txt"
        file.write_text(json.dumps(contract))
        answer.write_text(case.response, encoding="utf-8")
        return venire.harbor.verify(venire.Rewarder(client), str(file), answer, tmp_path)

    check_rewards(server, TEXTS, lambda: [grade(case) for case in TEXTS])

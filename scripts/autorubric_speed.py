"""Autorubric's side of `scripts/bench autorubric`. It prints its judge calls per CPU-second at each concurrency."""

import asyncio
import json
import os
import sys
import time
from pathlib import Path
from typing import Any

os.environ["LITELLM_LOCAL_MODEL_COST_MAP"] = "True"  # Otherwise LiteLLM downloads a price list on import.

import litellm
from autorubric import LLMConfig, Rubric
from autorubric.graders import CriterionGrader, JudgeSpec

JUDGES = 5
litellm.suppress_debug_info = True  # Otherwise it prints a hint for every call to a model that has no price.


async def rate(url: str, requests: list[Any], per_judge: int) -> float:
    judges = [
        JudgeSpec(LLMConfig(f"openai/j{i}", api_base=url, api_key="none", max_parallel_requests=per_judge), f"j{i}")
        for i in range(JUDGES)
    ]
    grader = CriterionGrader(judges=judges)
    criteria = requests[0]["contract"]["criteria"]
    rubric = Rubric.from_dict([{"requirement": each["requirement"], "weight": 1} for each in criteria])
    slots = asyncio.Semaphore(per_judge)

    async def grade(request: Any) -> None:
        text = request["submission"]["text"]
        async with slots:
            report = await rubric.grade(to_grade=text, query=request["contract"]["task_prompt"], grader=grader)
        assert abs(report.score - text.rpartition("=")[2].count("1") / len(criteria)) < 1e-9, report

    start = time.process_time()
    await asyncio.gather(*map(grade, requests))
    return len(requests) * len(criteria) * JUDGES / (time.process_time() - start)


async def main(url: str, file: str) -> None:
    requests = [json.loads(line) for line in Path(file).read_text().splitlines()]
    await rate(url, requests[:8], 4)
    print(json.dumps({limit: round(await rate(url, requests, limit)) for limit in (1, 2, 4, 16, 64)}))


if __name__ == "__main__":
    asyncio.run(main(*sys.argv[1:]))

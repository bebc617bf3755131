"""Tests Venire's trainer routes with OpenRLHF's own HTTP client and NeMo Gym's own types."""

import asyncio
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import aiohttp
from nemo_gym.base_resources_server import BaseSeedSessionResponse, BaseVerifyRequest, BaseVerifyResponse
from nemo_gym.config_types import AggregateMetrics, AggregateMetricsRequest
from servers import Server


async def openrlhf(server: Server, folder: str) -> None:
    """OpenRLHF's dependencies need a GPU, so only the one module that calls the server is loaded."""
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--only-binary", ":all:", "--target", folder]
    subprocess.run(
        [*pip, "--python-version", "3.11", "--platform", "manylinux1_x86_64", "openrlhf==0.11.2"], check=True
    )
    for package in ("openrlhf", "openrlhf.utils"):
        sys.modules[package] = SimpleNamespace(__path__=[str(Path(folder, *package.split(".")))], __spec__=None)
    from openrlhf.utils.agent import SingleTurnAgentExecutor

    executor = SingleTurnAgentExecutor(f"{server.url}/trainers/openrlhf/sum?retries=0")
    prompt = "<|im_start|>user\n2+2?<|im_end|>\n<|im_start|>assistant\n"
    for response, reward in {"4": 1, "5": 0.5, "flaky\n4": 1, "garble\n4": 0.5}.items():
        replies = await executor._fetch_rewards_via_http([f"{prompt}{response}<|im_end|>"], [prompt], ["4"])
        assert replies[0]["rewards"] == reward, replies
    print("OpenRLHF's client got its four rewards, one of them through its own retry")


async def nemo_gym(server: Server) -> None:
    def rollout(text: str) -> dict[str, object]:
        message = {"id": "m", "role": "assistant", "status": "completed", "type": "message"}
        output = [message | {"content": [{"type": "output_text", "text": text, "annotations": []}]}]
        response = {"id": "r", "created_at": 0, "model": "m", "object": "response", "output": output}
        settings = {"parallel_tool_calls": False, "tool_choice": "auto", "tools": []}
        request = BaseVerifyRequest(
            responses_create_params={"input": [{"role": "user", "content": "2+2?"}]}, response=response | settings
        )
        return json.loads(request.model_dump_json()) | {"expected_answer": "4"}

    async with aiohttp.ClientSession(raise_for_status=True) as session:

        async def post(path: str, body: object) -> dict[str, object]:
            return await (await session.post(f"{server.url}/trainers/nemo-gym/sum/{path}", json=body)).json()

        BaseSeedSessionResponse.model_validate(await post("seed_session", {}))
        replies = [await post("verify", rollout(text)) for text in ("4", "5", "outage")]
        metrics = await post("aggregate_metrics", AggregateMetricsRequest(verify_responses=replies).model_dump())
    assert [BaseVerifyResponse.model_validate(reply).reward for reply in replies[:2]] == [1, 0.5]
    BaseVerifyResponse.model_validate(replies[2])
    assert replies[2]["_ng_failure_class"] == "judge_failed"
    assert AggregateMetrics.model_validate(metrics).key_metrics["mean/reward"] == 0.75
    print("NeMo Gym's types made the requests, and took the replies")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        asyncio.run(openrlhf(server, folder))
        asyncio.run(nemo_gym(server))


if __name__ == "__main__":
    main()

# This jury is one local model, sampled three times. For several servers, give base-url a list.
# The providers folder has configurations for SGLang, Ollama and llama.cpp.
#   vllm serve Qwen/Qwen3-8B --reasoning-parser qwen3
#   ./venire grade examples/quickstart --config examples/vllm.yaml
providers:
  local: {api: openai, platform: vllm, base-url: "http://127.0.0.1:8000/v1", max-concurrency: 256}
judges:
  qwen: {provider: local, model: Qwen/Qwen3-8B, family: qwen, price: {input: 0, output: 0}, max-output-tokens: 4096}
juries:
  # Each repetition of a judge is a separate call.
  local: [qwen, qwen, qwen]
policies:
  default: {jury: local}

# llama.cpp. Its slots share the context, so this command leaves each call 8,192 tokens.
#   llama-server --model Qwen3-8B-Q4_K_M.gguf --port 8080 --parallel 4 --ctx-size 32768
#   ./venire check --judges --config examples/providers/llama-cpp.yaml
providers:
  llama-cpp: {api: openai, platform: llama-cpp, base-url: "http://127.0.0.1:8080/v1", max-concurrency: 4, timeout: 10m}
judges:
  local: {provider: llama-cpp, model: local, price: {input: 0, output: 0}, reasoning-budget: 1024}
juries:
  default: [local]
policies:
  default: {jury: default}

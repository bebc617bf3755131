# DeepSeek. It has a JSON mode but takes no schema, and honours a temperature only while the model does not think.
#   export DEEPSEEK_API_KEY=...
#   ./venire check --judges --config examples/providers/deepseek.yaml
providers:
  deepseek: {api: openai, platform: deepseek, base-url: "https://api.deepseek.com/v1", api-key-env: DEEPSEEK_API_KEY}
judges:
  flash: {provider: deepseek, model: deepseek-v4-flash, family: deepseek, reasoning-effort: none, temperature: 0}
juries:
  default: [flash]
policies:
  default: {jury: default}

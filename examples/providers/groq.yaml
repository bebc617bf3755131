# Groq. It meters each model separately, so give your account's rate limits to the judges, not to the provider.
#   export GROQ_API_KEY=...
#   ./venire check --judges --config examples/providers/groq.yaml
providers:
  groq: {api: openai, platform: groq, base-url: "https://api.groq.com/openai/v1", api-key-env: GROQ_API_KEY}
judges:
  gpt-oss: {provider: groq, model: openai/gpt-oss-120b, family: openai, reasoning-effort: low}
juries:
  default: [gpt-oss]
policies:
  default: {jury: default}

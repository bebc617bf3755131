# Amazon Bedrock with a Bedrock API key, through its Chat Completions and Messages routes. Change the region.
# For a short-term key, which lasts up to 12 hours, use api-key-file and write the file again before then.
#   export AWS_BEARER_TOKEN_BEDROCK=...
#   ./venire check --judges --config examples/providers/bedrock.yaml
providers:
  bedrock-chat:
    api: openai
    platform: bedrock
    base-url: https://bedrock-runtime.us-east-1.amazonaws.com/openai/v1
    api-key-env: AWS_BEARER_TOKEN_BEDROCK
  bedrock-messages:
    api: anthropic
    platform: bedrock
    base-url: https://bedrock-mantle.us-east-1.api.aws/anthropic
    api-key-env: AWS_BEARER_TOKEN_BEDROCK
judges:
  gpt-oss: {provider: bedrock-chat, model: "openai.gpt-oss-120b-1:0", family: openai, reasoning-effort: low}
  claude: {provider: bedrock-messages, model: anthropic.claude-haiku-5-5, family: anthropic}
juries:
  default: [gpt-oss, claude]
policies:
  default: {jury: default}

# Gemini and Claude on Vertex AI, with an OAuth token. Change the project, and the location if it is not global.
# A token lasts about an hour. Write the file again before then, and Venire takes up the new one.
#   gcloud auth print-access-token > examples/providers/vertex.token
#   ./venire check --judges --config examples/providers/vertex.yaml
providers:
  vertex-gemini:
    api: gemini
    base-url: https://aiplatform.googleapis.com/v1/projects/my-project/locations/global
    api-key-file: vertex.token
  vertex-claude:
    api: anthropic
    base-url: https://aiplatform.googleapis.com/v1/projects/my-project/locations/global
    api-key-file: vertex.token
judges:
  gemini: {provider: vertex-gemini, model: gemini-3.5-flash, family: google, reasoning-effort: low}
  claude: {provider: vertex-claude, model: claude-haiku-5-5, family: anthropic}
juries:
  default: [gemini, claude]
policies:
  default: {jury: default}

# Azure OpenAI with a token from Entra ID. Change the resource, and name your deployment as the model.
#   export AZURE_TOKEN=$(az account get-access-token --resource https://cognitiveservices.azure.com --query accessToken -o tsv)
#   ./venire check --judges --config examples/providers/azure-entra.yaml
providers:
  azure:
    api: azure
    base-url: https://my-resource.openai.azure.com
    auth: bearer
    api-key-env: AZURE_TOKEN
judges:
  gpt: {provider: azure, model: my-deployment, family: openai, reasoning-effort: low}
juries:
  default: [gpt]
policies:
  default: {jury: default}

# Azure OpenAI with a token from Entra ID. Change the resource, and name your deployment as the model.
# A token lasts about an hour. Write the file again before then, and Venire takes up the new one.
#   az account get-access-token --resource https://cognitiveservices.azure.com --query accessToken --output tsv \
#     > examples/providers/azure.token
#   ./venire check --judges --config examples/providers/azure-entra.yaml
providers:
  azure:
    api: azure
    base-url: https://my-resource.openai.azure.com
    auth: bearer
    api-key-file: azure.token
judges:
  gpt: {provider: azure, model: my-deployment, family: openai, reasoning-effort: low}
juries:
  default: [gpt]
policies:
  default: {jury: default}

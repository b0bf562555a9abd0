# yaml-language-server: $schema=https://raw.githubusercontent.com/Azure/azure-dev/main/schemas/v1.0/azure.yaml.json
name: sso-functions
requiredVersions:
  azd: ">= 1.24.0"
services:
  sso:
    project: src/Sso.Functions
    language: dotnet
    host: function

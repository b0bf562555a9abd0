import { secretName } from 'vault.bicep'

param appName string
param issuer string
param adminEmails string
param clientId string
param storageName string
param vaultName string
param vaultedNames string[]
param telemetryConnection string
param mailFrom string
param acsEndpoint string
param extra object
param provisionedAt string = utcNow()

var vaultUri = 'https://${vaultName}${environment().suffixes.keyvaultDns}/'

var forTheHost = {
  AzureWebJobsStorage__credential: 'managedidentity'
  AzureWebJobsStorage__clientId: clientId
  AzureWebJobsStorage__blobServiceUri: 'https://${storageName}.blob.${environment().suffixes.storage}'
  AzureWebJobsStorage__queueServiceUri: 'https://${storageName}.queue.${environment().suffixes.storage}'
  AzureWebJobsStorage__tableServiceUri: 'https://${storageName}.table.${environment().suffixes.storage}'
  APPLICATIONINSIGHTS_CONNECTION_STRING: telemetryConnection
  APPLICATIONINSIGHTS_AUTHENTICATION_STRING: 'Authorization=AAD;ClientId=${clientId}'
  // Queries hold codes and sign-in links, so the host's telemetry must blank their values, whatever its default.
  OTEL_DOTNET_EXPERIMENTAL_ASPNETCORE_DISABLE_URL_QUERY_REDACTION: 'false'
  OTEL_DOTNET_EXPERIMENTAL_HTTPCLIENT_DISABLE_URL_QUERY_REDACTION: 'false'
  // The platform keeps vault references for a day, unless a setting changes.
  PROVISIONED_AT: provisionedAt
}

// By default glibc and the JIT keep memory that they are done with. Given back, it is room on a 512 MB instance.
var forTheRuntime = {
  MALLOC_TRIM_THRESHOLD_: '131072'
  DOTNET_JitHostMaxSlabCache: '0'
}

var forTheService = {
  Sso__Issuer: issuer
  Sso__AdminEmails: adminEmails
  Sso__ManagedIdentityClientId: clientId
  Sso__Storage__AccountName: storageName
  Sso__KeyVault__Uri: vaultUri
  Sso__Mail__From: mailFrom
  Sso__Mail__AcsEndpoint: acsEndpoint
  Sso__Network__ClientIpHeader: 'CLIENT-IP'
}

resource app 'Microsoft.Web/sites@2024-11-01' existing = {
  name: appName
}

resource appSettings 'Microsoft.Web/sites/config@2024-11-01' = {
  parent: app
  name: 'appsettings'
  properties: union(
    forTheHost,
    forTheRuntime,
    forTheService,
    toObject(items(extra), setting => setting.key, setting => string(setting.value)),
    toObject(vaultedNames, name => name, name => '@Microsoft.KeyVault(SecretUri=${vaultUri}secrets/${secretName(name)}/)')
  )
}

targetScope = 'subscription'

@minLength(1)
@maxLength(64)
param environmentName string

@description('A region that offers Flex Consumption.')
@minLength(1)
param location string

@description('Your mail address, to sign in as the first admin. Separate several with commas.')
@minLength(3)
param adminEmails string

@description('How to send mail: smtp://user:password@host:587, smtps://user:password@host, or acs for Azure Communication Services.')
@secure()
@minLength(3)
param mail string

@description('The sender. By default the first admin over SMTP, and the Azure-managed address over Communication Services.')
param mailFrom string = ''

@description('Where Communication Services keeps its data, such as Europe.')
param mailDataLocation string = 'United States'

@description('A host name whose DNS records already point at the app. It becomes the issuer.')
param customDomain string = ''

@description('Browser origins whose CORS preflights the platform should allow, separated by commas.')
param corsOrigins string = ''

@description('Instances kept warm, and paid for, around the clock.')
@minValue(0)
param alwaysReady int = 0

@allowed([512, 2048, 4096])
param instanceMemoryMB int = 2048

@minValue(1)
@maxValue(1000)
param maximumInstances int = 40

@allowed(['Standard_LRS', 'Standard_ZRS', 'Standard_GRS', 'Standard_GZRS'])
param storageSku string = 'Standard_LRS'

@description('Sign-in providers by name, each with a clientId and a clientSecret. Those with no clientId are left out.')
@secure()
param providers object = {}

@description('Any other app settings, by name. They win over the ones that this template writes.')
param settings object = {}

@description('App settings to keep in the vault, by name.')
@secure()
param secrets object = {}

var suffix = uniqueString(subscription().id, environmentName, location)
var usesAcs = toLower(mail) == 'acs'
var chosenProviders = filter(items(providers), provider => !empty(provider.value.clientId))

var vaultedSettings = union(
  usesAcs ? {} : { Sso__Mail__SmtpUrl: mail },
  toObject(chosenProviders, provider => 'Sso__Providers__${provider.key}__ClientSecret', provider => provider.value.clientSecret),
  secrets
)

resource group 'Microsoft.Resources/resourceGroups@2025-04-01' = {
  name: 'rg-${environmentName}'
  location: location
  tags: { 'azd-env-name': environmentName }
}

module identity 'modules/identity.bicep' = {
  scope: group
  params: { name: 'id-sso-${suffix}', location: location }
}

module storage 'modules/storage.bicep' = {
  scope: group
  params: { name: 'stsso${suffix}', location: location, sku: storageSku, principalId: identity.outputs.principalId }
}

module vault 'modules/vault.bicep' = {
  scope: group
  params: { name: 'kv-sso-${suffix}', location: location, secrets: vaultedSettings, principalId: identity.outputs.principalId }
}

module monitoring 'modules/monitoring.bicep' = {
  scope: group
  params: { name: 'sso-${suffix}', location: location, principalId: identity.outputs.principalId }
}

module acs 'modules/acs.bicep' = if (usesAcs) {
  scope: group
  params: { name: 'sso-${suffix}', dataLocation: mailDataLocation, principalId: identity.outputs.principalId }
}

module app 'modules/app.bicep' = {
  scope: group
  params: {
    name: 'sso-${suffix}'
    location: location
    identityId: identity.outputs.id
    packagesUrl: storage.outputs.packagesUrl
    corsOrigins: filter(map(split(corsOrigins, ','), origin => trim(origin)), origin => !empty(origin))
    alwaysReady: alwaysReady
    instanceMemoryMB: instanceMemoryMB
    maximumInstances: maximumInstances
  }
}

module domain 'modules/domain.bicep' = if (!empty(customDomain)) {
  scope: group
  params: { appName: app.outputs.name, location: location, hostName: customDomain }
}

var issuer = 'https://${empty(customDomain) ? app.outputs.hostName : customDomain}'

module appSettings 'modules/settings.bicep' = {
  scope: group
  // The issuer changes only once its name answers.
  dependsOn: [domain]
  params: {
    appName: app.outputs.name
    issuer: issuer
    adminEmails: adminEmails
    clientId: identity.outputs.clientId
    storageName: storage.outputs.name
    vaultName: vault.outputs.name
    vaultedNames: objectKeys(vaultedSettings)
    telemetryConnection: monitoring.outputs.connectionString
    mailFrom: !empty(mailFrom) ? mailFrom : usesAcs ? acs!.outputs.sender : trim(split(adminEmails, ',')[0])
    acsEndpoint: usesAcs ? acs!.outputs.endpoint : ''
    extra: union(
      toObject(chosenProviders, provider => 'Sso__Providers__${provider.key}__ClientId', provider => provider.value.clientId),
      settings
    )
  }
}

output SSO_URL string = issuer
output SSO_APP_HOST string = app.outputs.hostName
output SSO_DOMAIN_VERIFICATION_ID string = app.outputs.domainVerificationId
output SSO_VAULT_NAME string = vault.outputs.name
output AZURE_RESOURCE_GROUP string = group.name

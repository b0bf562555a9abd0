param name string
param location string
param principalId string

@description('By the name of the app setting that refers to each.')
@secure()
param secrets object

var roles = [
  '12338af0-0e69-4776-bea7-57ae8d297424' // Key Vault Crypto User
  '4633458b-17de-408a-b874-0445c86b69e6' // Key Vault Secrets User
]

@export()
func secretName(setting string) string => replace(setting, '_', '-')

resource vault 'Microsoft.KeyVault/vaults@2026-02-01' = {
  name: name
  location: location
  properties: {
    tenantId: tenant().tenantId
    sku: { family: 'A', name: 'standard' }
    enableRbacAuthorization: true
    // Authenticator secrets, in storage and in every backup, can be read only through this vault's key.
    enablePurgeProtection: true
  }
}

// Azure makes the key once; later deployments change neither it nor its policy.
resource key 'Microsoft.KeyVault/vaults/keys@2026-02-01' = {
  parent: vault
  name: 'sso-signing'
  properties: {
    kty: 'RSA'
    keySize: 2048
    keyOps: ['sign', 'verify', 'wrapKey', 'unwrapKey']
    // No expiry: an old version must go on unwrapping what it wrapped.
    rotationPolicy: {
      lifetimeActions: [{ action: { type: 'rotate' }, trigger: { timeAfterCreate: 'P90D' } }]
    }
  }
}

resource stored 'Microsoft.KeyVault/vaults/secrets@2026-02-01' = [
  for setting in objectKeys(secrets): {
    parent: vault
    name: secretName(setting)
    properties: { value: secrets[setting] }
  }
]

resource access 'Microsoft.Authorization/roleAssignments@2022-04-01' = [
  for role in roles: {
    scope: vault
    name: guid(vault.id, principalId, role)
    properties: {
      principalId: principalId
      principalType: 'ServicePrincipal'
      roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', role)
    }
  }
]

output name string = vault.name

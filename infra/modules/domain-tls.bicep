// A module of its own, because one template cannot write the same binding twice.
param appName string
param hostName string
param thumbprint string

resource binding 'Microsoft.Web/sites/hostNameBindings@2024-11-01' = {
  name: '${appName}/${hostName}'
  properties: { hostNameType: 'Verified', sslState: 'SniEnabled', thumbprint: thumbprint }
}

param appName string
param location string
param hostName string

resource app 'Microsoft.Web/sites@2024-11-01' existing = {
  name: appName
}

// A certificate is issued only for a bound name. Binding it again like this would take its certificate away.
@onlyIfNotExists()
resource binding 'Microsoft.Web/sites/hostNameBindings@2024-11-01' = {
  parent: app
  name: hostName
  properties: { hostNameType: 'Verified', customHostNameDnsRecordType: 'CName' }
}

resource certificate 'Microsoft.Web/sites/certificates@2024-11-01' = {
  parent: app
  name: replace(hostName, '.', '-')
  location: location
  dependsOn: [binding]
  properties: { canonicalName: hostName }
}

module tls 'domain-tls.bicep' = {
  params: { appName: appName, hostName: hostName, thumbprint: certificate.properties.thumbprint }
}

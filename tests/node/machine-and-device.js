// Takes openid-client, unmodified, through the client-credentials grant and the device flow, and prints what it saw as JSON.
// Usage: node machine-and-device.js ISSUER CLIENT_ID SECRET COOKIES, where COOKIES are a signed-in browser's.
import * as client from "openid-client";

const [issuer, clientId, secret, cookie] = process.argv.slice(2);
const config = await client.discovery(new URL(issuer), clientId, secret, undefined, {
  execute: [client.allowInsecureRequests, client.enableNonRepudiationChecks],
});

const machine = await client.clientCredentialsGrant(config, { scope: "reports:read" });
const introspected = await client.tokenIntrospection(config, machine.access_token);

const asked = await client.initiateDeviceAuthorization(config, { scope: "openid email" });
await fetch(asked.verification_uri, { method: "POST", headers: { cookie }, body: new URLSearchParams({ user_code: asked.user_code, approve: "1" }) });
// The library sleeps before its first poll, and the answer is there already.
const device = await client.pollDeviceAuthorizationGrant(config, { ...asked, interval: 0 });

console.log(JSON.stringify({ machine: introspected.sub, scope: machine.scope, email: device.claims()?.email }));

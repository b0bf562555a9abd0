// Takes openid-client, unmodified, through every step that an app takes, and prints what it saw as JSON.
// Usage: node openid-client.js ISSUER CLIENT_ID SECRET REDIRECT_URI COOKIES, where COOKIES are a signed-in browser's.
import * as client from "openid-client";

const [issuer, clientId, secret, redirectUri, cookie] = process.argv.slice(2);
const config = await client.discovery(new URL(issuer), clientId, undefined, secret ? client.ClientSecretBasic(secret) : client.None(), {
  execute: [client.allowInsecureRequests, client.enableNonRepudiationChecks],
});

/** @param {URL} url */
async function browse(url) {
  const response = await fetch(url, { redirect: "manual", headers: { cookie, accept: "text/html" } });
  return new URL(response.headers.get("location") ?? "about:blank");
}

async function signIn(parameters = {}) {
  const checks = { pkceCodeVerifier: client.randomPKCECodeVerifier(), expectedState: client.randomState(), expectedNonce: client.randomNonce() };
  const url = client.buildAuthorizationUrl(config, {
    redirect_uri: redirectUri,
    scope: "openid profile email",
    state: checks.expectedState,
    nonce: checks.expectedNonce,
    code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
    code_challenge_method: "S256",
    ...parameters,
  });
  return client.authorizationCodeGrant(config, await browse(url), checks);
}

/** @param {Promise<unknown>} attempt */
const errorOf = (attempt) => attempt.then(() => null, (error) => error.error ?? error.message);

const first = await signIn();
const userinfo = await client.fetchUserInfo(config, first.access_token, first.claims()?.sub ?? "");
const refreshed = await client.refreshTokenGrant(config, first.refresh_token ?? "");
const beforeRevocation = await client.tokenIntrospection(config, refreshed.access_token);
await client.tokenRevocation(config, refreshed.refresh_token ?? "");
const afterRevocation = await client.tokenIntrospection(config, refreshed.access_token);
const refreshAfterRevocation = await errorOf(client.refreshTokenGrant(config, refreshed.refresh_token ?? ""));

const second = await signIn({ prompt: "none" });
const logout = { id_token_hint: second.id_token ?? "", post_logout_redirect_uri: redirectUri, state: "bye" };
const afterLogout = await browse(client.buildEndSessionUrl(config, logout));

console.log(
  JSON.stringify({
    email: userinfo.email,
    rotated: refreshed.refresh_token !== first.refresh_token,
    activeBeforeRevocation: beforeRevocation.active,
    activeAfterRevocation: afterRevocation.active,
    refreshAfterRevocation,
    afterLogout: afterLogout.href,
    silentSignInAfterLogout: await errorOf(signIn({ prompt: "none" })),
  }),
);

// Runs oidc-provider as an upstream provider, at which any login is a user with that address.
// Usage: node upstream-provider.js SECRET. It prints its issuer, then reads its client's redirect URI from standard input.
import { once } from "node:events";
import { createServer } from "node:http";
import { createInterface } from "node:readline";
import Provider from "oidc-provider";

const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");
const issuer = `http://127.0.0.1:${server.address().port}`;
console.log(`Issuer ${issuer}`);

const [redirectUri] = await once(createInterface({ input: process.stdin }), "line");
const provider = new Provider(issuer, {
  clients: [{ client_id: "sso", client_secret: process.argv[2], redirect_uris: [redirectUri] }],
  claims: { email: ["email", "email_verified"], profile: ["name"] },
  pkce: { required: () => true },
  findAccount: (_, id) => ({ accountId: id, claims: () => ({ sub: id, email: id, email_verified: true, name: "Ann Lee" }) }),
});
server.on("request", provider.callback());
console.log("Ready");

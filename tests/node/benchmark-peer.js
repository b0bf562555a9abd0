// The benchmark's peer: oidc-provider, set up as the service is (PKCE, rotating refresh tokens, RS256), on a lean Table adapter.
// Usage: node benchmark-peer.js PORT [STORAGE_CONNECTION_STRING]. Without storage it keeps everything in memory.
import { generateKeyPairSync } from "node:crypto";
import { createServer } from "node:http";
import { TableClient } from "@azure/data-tables";
import Provider from "oidc-provider";

const [port, connectionString] = process.argv.slice(2);
const table = connectionString && TableClient.fromConnectionString(connectionString, "peer", { allowInsecureConnection: true });
await table?.createTable();

const read = (partitionKey, rowKey) =>
  table.getEntity(partitionKey, rowKey).catch((error) => (error.statusCode === 404 ? undefined : Promise.reject(error)));

// Point reads and single writes only. It keeps no index by grant and removes no session's copy: the measured work needs neither.
class TableAdapter {
  constructor(model) {
    this.model = model;
  }

  async upsert(id, payload) {
    const write = (partitionKey, rowKey) => table.upsertEntity({ partitionKey, rowKey, json: JSON.stringify(payload) }, "Replace");
    // A session is stored under its uid too, so that finding it by either takes one read.
    await Promise.all([write(id, this.model), this.model === "Session" && write(payload.uid, "uid")]);
  }

  async find(id) {
    const row = await read(id, this.model);
    return row && { ...JSON.parse(row.json), ...(row.consumed && { consumed: row.consumed }) };
  }

  async findByUid(uid) {
    const row = await read(uid, "uid");
    return row && JSON.parse(row.json);
  }

  async consume(id) {
    await table.updateEntity({ partitionKey: id, rowKey: this.model, consumed: Math.floor(Date.now() / 1000) }, "Merge");
  }

  async destroy(id) {
    await table.deleteEntity(id, this.model).catch(() => {});
  }
}

const DAY = 86400;
const provider = new Provider(`http://127.0.0.1:${port}`, {
  ...(table && { adapter: TableAdapter }),
  clients: [{ client_id: "app", client_secret: "secret", redirect_uris: ["https://app.example/callback"], grant_types: ["authorization_code", "refresh_token"] }],
  jwks: { keys: [generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" })] },
  cookies: { keys: ["benchmark"] },
  claims: { email: ["email", "email_verified"], profile: ["name"] },
  features: { devInteractions: { enabled: false } },
  ttl: { AccessToken: 3600, IdToken: 3600, Interaction: 3600, Grant: 30 * DAY, RefreshToken: 30 * DAY, Session: 30 * DAY },
  issueRefreshToken: () => true,
  rotateRefreshToken: true,
  // Accounts cost the peer no storage call.
  findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, email: `${sub}@example.com`, email_verified: true, name: sub }) }),
});

async function signIn(request, response) {
  const { params } = await provider.interactionDetails(request, response);
  const grant = new provider.Grant({ accountId: params.login_hint, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  await provider.interactionFinished(request, response, { login: { accountId: params.login_hint }, consent: { grantId: await grant.save() } });
}

const answer = provider.callback();
createServer({ keepAliveTimeout: 3_600_000 }, (request, response) => (request.url.startsWith("/interaction/") ? signIn : answer)(request, response))
  .listen(Number(port), "127.0.0.1");

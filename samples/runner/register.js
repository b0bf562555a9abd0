import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

/**
 * Registers an app with Sso.Local through the admin API. An app from an earlier run is kept, with its users, and gets a new secret.
 * @param {string} issuer @param {{ name: string, homepage_uri: string, token_endpoint_auth_method?: string }} app
 */
export async function register(issuer, app) {
  const call = await asAdmin(issuer);
  /** @type {{ clients: { client_id: string, name: string, homepage_uri?: string }[] }} */
  const { clients } = await call(`/api/admin/oauth-clients?q=${encodeURIComponent(app.name)}`);
  const known = clients.find(({ name, homepage_uri }) => name === app.name && homepage_uri === app.homepage_uri);
  if (known && app.token_endpoint_auth_method === 'none') return { CLIENT_ID: known.client_id, CLIENT_SECRET: '' };

  const { client, client_secret } = known
    ? await call(`/api/admin/oauth-clients/${known.client_id}/regenerate-secret`, {})
    : await call('/api/admin/oauth-clients', app);
  return { CLIENT_ID: client.client_id, CLIENT_SECRET: client_secret ?? '' };
}

/**
 * Signs the admin in by the PIN in the local mailbox. The session is kept between runs, since sign-in mail is limited.
 * @param {string} issuer
 */
async function asAdmin(issuer) {
  const email = process.env.SSO_ADMIN_EMAIL ?? 'admin@example.com';
  const jar = join(import.meta.dirname, '../dist', `admin-cookies-${new URL(issuer).port}.json`);
  /** @type {Record<string, string>} */
  const cookies = await readFile(jar, 'utf8').then(JSON.parse).catch(() => ({}));

  /** @param {string} path @param {object} [body] */
  async function call(path, body) {
    const response = await fetch(issuer + path, {
      method: body ? 'POST' : 'GET',
      headers: { 'content-type': 'application/json', cookie: Object.values(cookies).join('; ') },
      body: body && JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${path} answered ${response.status}: ${await response.text()}`);
    for (const cookie of response.headers.getSetCookie()) cookies[cookie.split('=')[0]] = cookie.split(';')[0];
    return response.json();
  }

  const mailbox = `/dev/mail.json?to=${encodeURIComponent(email)}`;
  await call(mailbox).catch(() => {
    throw new Error(`Sso.Local does not answer at ${issuer}. Start it with: dotnet run --project src/Sso.Local
To use a deployed service instead, register the app there and set SSO_ISSUER, CLIENT_ID and CLIENT_SECRET.`);
  });

  if (!await call('/api/admin/oauth-clients?limit=1').catch(() => null)) {
    await call('/api/public/request-magic-link', { email });
    /** @type {{ text: string }[]} */
    const mails = await call(mailbox);
    const pin = mails.map(({ text }) => /Your PIN: (\d{6})/.exec(text)?.[1]).find(Boolean);
    await call('/api/public/verify-pin', { email, pin });
    await mkdir(dirname(jar), { recursive: true });
    await writeFile(jar, JSON.stringify(cookies), { mode: 0o600 });
  }
  return call;
}

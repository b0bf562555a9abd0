// Checks a deployed service from outside: node scripts/smoke-check.js URL [MAIL-ADDRESS]
// It changes nothing, but for the one sign-in mail that it sends if given an address.

const [given = '', address] = process.argv.slice(2);
if (!/^https?:\/\//.test(given) || !URL.canParse(given)) {
  console.error('Usage: node scripts/smoke-check.js URL [MAIL-ADDRESS]');
  process.exit(2);
}
const { origin } = new URL(given);

/**
 * @param {unknown} holds
 * @param {string} problem
 */
function insist(holds, problem) {
  if (!holds) throw new Error(problem);
}

/**
 * @param {string} path
 * @param {number} status
 * @param {RequestInit} [request]
 */
async function call(path, status, request) {
  // The first request may have to wait for an instance to start.
  const reply = await fetch(origin + path, { redirect: 'manual', signal: AbortSignal.timeout(60_000), ...request });
  if (reply.status !== status) {
    throw new Error(`${path} answered ${reply.status}, not ${status}. ${(await reply.text()).replace(/\s+/g, ' ').slice(0, 200)}`);
  }
  return reply;
}

/** @type {Record<string, () => Promise<unknown>>} */
const checks = {
  'storage and the vault answer': () => call('/healthz?deep=1', 200),

  async 'the issuer is this URL'() {
    const { issuer } = await (await call('/.well-known/openid-configuration', 200)).json();
    insist(issuer === origin, `The issuer is ${issuer}.`);
  },

  async 'a public signing key is published'() {
    const { keys } = await (await call('/.well-known/jwks.json', 200)).json();
    insist(keys[0]?.kty === 'RSA' && keys[0].n, 'There is no RSA key.');
  },

  async 'the sign-in page is served, and cannot be framed'() {
    const policy = (await call('/login', 200)).headers.get('content-security-policy');
    insist(policy?.includes("frame-ancestors 'none'"), `Its Content-Security-Policy is ${policy}.`);
  },

  async 'an unknown app gets no token'() {
    const body = new URLSearchParams({ grant_type: 'refresh_token', refresh_token: 'x', client_id: 'smoke-check', client_secret: 'x' });
    const { error } = await (await call('/api/oauth/token', 401, { method: 'POST', body })).json();
    insist(error === 'invalid_client', `The error is ${error}.`);
  },

  'the admin API is closed to strangers': () => call('/api/admin/oauth-clients', 401),

  'the local mailbox is not there': () => call('/dev/mail.json', 404),

  async 'a caller cannot choose its own IP address'() {
    // Were a forged address believed, each request would be the first of its own allowance.
    const remaining = new Set();
    for (let host = 1; host <= 8; host++) {
      const forged = `192.0.2.${host}`;
      const headers = { 'CLIENT-IP': `${forged}:1`, 'X-Forwarded-For': forged, 'X-Azure-SocketIP': forged };
      remaining.add((await call('/healthz', 200, { headers })).headers.get('x-ratelimit-remaining'));
    }
    insist(!remaining.has(null), 'Request limits are off.');
    insist(remaining.size > 1, 'A forged header is believed. See Sso__Network__ClientIpHeader.');
  },
};

if (address) {
  const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify({ email: address }) };
  checks[`the mail service accepts a sign-in mail for ${address}`] = () => call('/api/public/request-magic-link', 200, request);
}

for (const [name, check] of Object.entries(checks)) {
  try {
    await check();
    console.log(`ok    ${name}`);
  } catch (error) {
    const reason = error instanceof Error && error.cause instanceof Error ? error.cause : error;
    console.log(`FAIL  ${name}: ${reason instanceof Error ? reason.message : reason}`);
    process.exitCode = 1;
  }
}

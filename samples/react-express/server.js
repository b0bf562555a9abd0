// The back end is the OpenID Connect client. Tokens stay here; the browser holds only a session cookie.
import { randomUUID } from 'node:crypto';
import cookieParser from 'cookie-parser';
import express from 'express';
import { createRemoteJWKSet, jwtVerify } from 'jose';
import * as oidc from 'openid-client';

/**
 * @typedef {{ idToken: string, refreshToken: string, refreshAt: number, claims: oidc.IDToken }} Login
 * @typedef {{ login: Login, refreshing?: Promise<void> }} Session
 */

const { SSO_ISSUER = '', CLIENT_ID = '', CLIENT_SECRET, APP_URL = '', PORT, BUILD_DIR } = process.env;
const sso = await oidc.discovery(new URL(SSO_ISSUER), CLIENT_ID, CLIENT_SECRET, undefined, {
  execute: SSO_ISSUER.startsWith('http://localhost') ? [oidc.allowInsecureRequests] : [],
});
const keys = createRemoteJWKSet(new URL(sso.serverMetadata().jwks_uri ?? ''));
const cookie = /** @type {const} */ ({ httpOnly: true, sameSite: 'lax', secure: APP_URL.startsWith('https:') });

/** @type {Map<string, Session>} A real app keeps these in its database. */
const sessions = new Map();
const app = express().use(cookieParser(), express.static(`${BUILD_DIR}/web`));

app.get('/auth/login', async (_request, response) => {
  const [state, verifier] = [oidc.randomState(), oidc.randomPKCECodeVerifier()];
  response.cookie('reports_login', { state, verifier }, cookie).redirect(oidc.buildAuthorizationUrl(sso, {
    redirect_uri: `${APP_URL}/auth/callback`,
    scope: 'openid profile email',
    state,
    code_challenge: await oidc.calculatePKCECodeChallenge(verifier),
    code_challenge_method: 'S256',
  }).href);
});

app.get('/auth/callback', async (request, response) => {
  const { state, verifier } = request.cookies.reports_login ?? {};
  response.clearCookie('reports_login');
  try {
    const url = new URL(request.url, APP_URL);
    const tokens = await oidc.authorizationCodeGrant(sso, url, { expectedState: state, pkceCodeVerifier: verifier, idTokenExpected: true });
    const id = randomUUID();
    sessions.set(id, { login: toLogin(tokens) });
    response.cookie('reports_session', id, cookie).redirect('/');
  } catch {
    response.redirect('/?failed');
  }
});

app.post('/auth/logout', (request, response) => {
  const session = sessions.get(request.cookies.reports_session);
  if (!session) return response.redirect(303, '/');
  sessions.delete(request.cookies.reports_session);
  response.redirect(303, oidc.buildEndSessionUrl(sso, { id_token_hint: session.login.idToken, post_logout_redirect_uri: `${APP_URL}/` }).href);
});

// The service calls this when the user signs out elsewhere, is disabled, or loses access.
app.post('/auth/backchannel-logout', express.urlencoded(), async (request, response) => {
  const checks = { issuer: SSO_ISSUER, audience: CLIENT_ID, typ: 'logout+jwt', requiredClaims: ['events', 'sub'] };
  const token = await jwtVerify(request.body?.logout_token, keys, checks).catch(() => null);
  if (!token) return response.sendStatus(400);
  const { sub, sid } = token.payload;
  for (const [id, { login }] of sessions) {
    if (sid ? login.claims.sid === sid : login.claims.sub === sub) sessions.delete(id);
  }
  response.sendStatus(200);
});

app.use('/api', async (request, response, next) => {
  const id = request.cookies.reports_session;
  const session = sessions.get(id);
  try {
    if (session && (Date.now() > session.login.refreshAt || request.path === '/refresh')) await refresh(session);
  } catch (error) {
    // Only a refusal signs the user out; an outage does not.
    if (!(error instanceof oidc.ResponseBodyError && error.error === 'invalid_grant')) return response.sendStatus(503);
    sessions.delete(id);
  }
  if (!session || !sessions.has(id)) return response.sendStatus(401);
  response.locals.user = session.login.claims;
  next();
});

app.get('/api/me', (_request, response) => response.json(response.locals.user));
app.post('/api/refresh', (_request, response) => response.json(response.locals.user));

app.get('/api/reports', (_request, response) => {
  // With the unapproved_tokens switch, this check is the app's to make.
  if (response.locals.user.permissionStatus !== 'approved') return response.sendStatus(403);
  response.json(['Quarterly revenue', 'Support backlog', 'Hiring plan']);
});

app.listen(Number(PORT), '127.0.0.1', (error) => {
  if (error) throw error;
});

/** A refresh token works once, so requests that arrive together share one refresh. @param {Session} session */
function refresh(session) {
  return session.refreshing ??= oidc.refreshTokenGrant(sso, session.login.refreshToken)
    .then((tokens) => { session.login = toLogin(tokens); })
    .finally(() => { session.refreshing = undefined; });
}

/** @param {oidc.TokenEndpointResponse & oidc.TokenEndpointResponseHelpers} tokens @returns {Login} */
function toLogin(tokens) {
  const { id_token: idToken, refresh_token: refreshToken, expires_in = 0 } = tokens;
  const claims = tokens.claims();
  if (!idToken || !refreshToken || !claims) throw new Error('The app needs the openid scope and the refresh grant.');
  return { idToken, refreshToken, claims, refreshAt: Date.now() + (expires_in - 300) * 1000 };
}

import { randomUUID } from 'node:crypto';
import { ExpressAuth } from '@auth/express';
import express from 'express';

// Auth.js leaves refreshing to the app's own code, so there is none to test.
export const authJs = ({ issuer, id, secret }) => express.Router().use(ExpressAuth({
  secret: randomUUID(),
  trustHost: true,
  basePath: '/auth-js',
  providers: [{ id: 'sso', name: 'SSO', type: 'oidc', issuer, clientId: id, clientSecret: secret, checks: ['pkce', 'state', 'nonce'] }],
}));

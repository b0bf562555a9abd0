import express from 'express';
import { AuthorizationCode } from 'simple-oauth2';

export function simpleOAuth2({ issuer, id, secret, callback }) {
  // The library's default paths, /oauth/authorize and /oauth/token, are the service's too.
  const client = new AuthorizationCode({ client: { id, secret }, auth: { tokenHost: issuer } });
  let held;

  return express.Router()
    .get('/login', (_request, response) => response.redirect(client.authorizeURL({ redirect_uri: callback, scope: ['profile', 'email'] })))
    .get('/callback', async ({ query }, response) => response.json((held = await client.getToken({ code: query.code, redirect_uri: callback }))))
    .get('/refresh', async (_request, response) => response.json((held = await held.refresh())));
}

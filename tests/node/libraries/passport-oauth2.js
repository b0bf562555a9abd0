import { promisify } from 'node:util';
import express from 'express';
import passport from 'passport';
import OAuth2Strategy from 'passport-oauth2';

export function passportOAuth2({ issuer, id, secret, callback }) {
  const session = {}; // One user at a time.
  const strategy = new OAuth2Strategy(
    {
      authorizationURL: `${issuer}/oauth/authorize`,
      tokenURL: `${issuer}/oauth/token`,
      clientID: id,
      clientSecret: secret,
      callbackURL: callback,
      state: true,
      pkce: true,
    },
    (access_token, refresh_token, _profile, done) => done(null, (session.tokens = { access_token, refresh_token })));

  // Passport has no refresh of its own; apps use the strategy's OAuth client, as here.
  const refresh = promisify((token, done) =>
    strategy._oauth2.getOAuthAccessToken(token, { grant_type: 'refresh_token' }, (error, _access, refresh_token, reply) =>
      done(error, { ...reply, refresh_token })));

  return express.Router()
    .use((request, _response, next) => Object.assign(request, { session }) && next())
    .get('/login', passport.authenticate(strategy, { session: false }))
    .get('/callback', passport.authenticate(strategy, { session: false }), (request, response) => response.json(request.user))
    .get('/refresh', async (_request, response) => response.json((session.tokens = await refresh(session.tokens.refresh_token))));
}

// One web app that signs in through each library, mounted under its name. Each answers with JSON once signed in.
import express from 'express';
import { authJs } from './auth-js.js';
import { passportOAuth2 } from './passport-oauth2.js';
import { simpleOAuth2 } from './simple-oauth2.js';

const { ISSUER: issuer, CLIENT_ID: id, CLIENT_SECRET: secret, PORT } = process.env;
const client = (name) => ({ issuer, id, secret, callback: `http://localhost:${PORT}/${name}/callback` });

express()
  .use('/auth-js', authJs(client('auth-js')))
  .use('/passport-oauth2', passportOAuth2(client('passport-oauth2')))
  .use('/simple-oauth2', simpleOAuth2(client('simple-oauth2')))
  .listen(PORT, '127.0.0.1', (error) => console.log(error ?? 'listening'));

// Runs twice, as two apps. Neither keeps a session: each asks the service whose sso_token cookie it was sent.
import { randomUUID } from 'node:crypto';
import { mkdir, readdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import cookieParser from 'cookie-parser';
import express from 'express';

const { SSO_ISSUER, CLIENT_ID, APP_URL, PORT, BUILD_DIR = '' } = process.env;
const app = express().use(cookieParser(), express.json(), express.static(`${BUILD_DIR}/web`));

app.use('/api', async (request, response, next) => {
  // The cookie is SameSite=None over HTTPS, so the app must refuse other sites' writes itself.
  if (request.method !== 'GET' && request.get('origin') !== APP_URL) return response.sendStatus(403);

  const check = await fetch(`${SSO_ISSUER}/api/sso/validate?client_id=${CLIENT_ID}`, {
    headers: { cookie: `sso_token=${encodeURIComponent(request.cookies.sso_token ?? '')}` },
  });
  if (!check.ok) return response.sendStatus(check.status);

  // A folder for each user, with a file for each to-do, stands in for the database that the two apps share.
  const { user } = await check.json();
  response.locals.folder = join(BUILD_DIR, '../todos', Buffer.from(user.id).toString('hex'));
  await mkdir(response.locals.folder, { recursive: true });
  next();
});

app.get('/api/todos', async (_request, response) => {
  const { folder } = response.locals;
  const files = (await readdir(folder)).filter((file) => file.endsWith('.json')).sort();
  response.json(await Promise.all(files.map((file) => readFile(join(folder, file), 'utf8').then(JSON.parse))));
});

app.put('/api/todos/:id', async (request, response) => {
  const { id } = request.params;
  const { text, done } = request.body ?? {};
  if (!/^\d{1,16}$/.test(id) || typeof text !== 'string' || text.length > 200) return response.sendStatus(400);
  const draft = join(response.locals.folder, randomUUID());
  await writeFile(draft, JSON.stringify({ id, text, done: done === true }));
  await rename(draft, join(response.locals.folder, `${id}.json`));
  response.sendStatus(204);
});

app.listen(Number(PORT), '127.0.0.1', (error) => {
  if (error) throw error;
});

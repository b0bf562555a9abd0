#!/usr/bin/env node
// node samples/run.js NAME: installs what is missing, registers the sample's apps with the service, and starts them.
import { execSync, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { build } from './runner/build.js';
import { catalog } from './runner/catalog.js';
import { register } from './runner/register.js';

const name = process.argv[2];
if (!Object.hasOwn(catalog, name)) stop(`Usage: node samples/run.js ${Object.keys(catalog).join(' | ')}`);
if (!existsSync(join(import.meta.dirname, 'node_modules/.package-lock.json'))) {
  execSync('npm ci --ignore-scripts --no-audit --no-fund', { cwd: import.meta.dirname, stdio: 'inherit' });
}

const issuer = (process.env.SSO_ISSUER ?? 'http://localhost:7071').replace(/\/$/, '');
const { apps, command } = catalog[name];
const source = join(import.meta.dirname, name);

try {
  for (const [index, app] of apps.entries()) {
    // A sample with two apps takes two values, with a comma between them.
    const setting = (/** @type {string} */ variable) => process.env[variable]?.split(',')[index];
    const port = setting('PORT') ?? String(app.port);
    const url = `http://localhost:${port}`;
    const clientId = setting('CLIENT_ID');
    const credentials = clientId
      ? { CLIENT_ID: clientId, CLIENT_SECRET: setting('CLIENT_SECRET') ?? '' }
      : await register(issuer, { name: app.name, homepage_uri: url, ...app.fields(url) });
    const BUILD_DIR = join(import.meta.dirname, 'dist', `${name}-${port}`);
    const settings = { ...credentials, SSO_ISSUER: issuer, APP_NAME: app.name, APP_URL: url, PORT: port, BUILD_DIR };
    await build(source, settings);
    start(command(settings), settings);
    console.log(`${app.name}: ${url}`);
  }
  console.log(`Sso.Local keeps sign-in mail at ${issuer}/dev/mail. Approve users and give roles at ${issuer}/console.`);
} catch (error) {
  stop(error instanceof Error ? error.message : String(error));
}

/** @param {string[]} commandLine @param {Record<string, string>} settings */
function start([program, ...args], settings) {
  const child = spawn(program, args, { cwd: source, env: { ...process.env, ...settings }, stdio: 'inherit' });
  child.on('error', (error) => stop(`This sample needs ${program} on the PATH (${error.message}).`));
  child.on('exit', (code) => process.exit(code ?? 0));
  process.on('exit', () => child.kill());
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit());
}

/** @param {string} message @returns {never} */
function stop(message) {
  console.error(message);
  process.exit(1);
}

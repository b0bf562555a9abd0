/**
 * @typedef {{ name: string, port: number, fields: (url: string) => Record<string, unknown> }} App
 * @typedef {{ apps: App[], command: (settings: Record<string, string>) => string[] }} Sample
 */

/** @param {string} url */
const singlePageApp = (url) => ({ access: 'open', token_endpoint_auth_method: 'none', redirect_uris: [`${url}/`], refresh_grace_seconds: 60 });

/** @param {string} url */
const cookieApp = (url) => ({ access: 'open', allowed_origins: [url] });

/**
 * How each sample is registered and started.
 * @type {Record<string, Sample>}
 */
export const catalog = {
  'react-express': {
    apps: [{
      name: 'Reports',
      port: 3001,
      fields: (url) => ({
        access: 'approval',
        redirect_uris: [`${url}/auth/callback`],
        post_logout_redirect_uris: [`${url}/`],
        backchannel_logout_uri: `${url}/auth/backchannel-logout`,
        require_pkce: true,
        // Lets this app draw its own pending and denied pages. Without it the service draws them.
        legacy: ['unapproved_tokens'],
      }),
    }],
    command: () => [process.execPath, 'server.js'],
  },
  'vue-spa': {
    apps: [{ name: 'Profile', port: 3002, fields: singlePageApp }],
    command: () => [process.execPath, '../runner/static-server.js'],
  },
  php: {
    apps: [{ name: 'Members', port: 3003, fields: (url) => ({ access: 'open', redirect_uris: [`${url}/callback`] }) }],
    command: ({ PORT, BUILD_DIR }) => ['php', '-q', '-S', `127.0.0.1:${PORT}`, '-t', `${BUILD_DIR}/web`, 'index.php'],
  },
  'cookie-todo': {
    apps: [{ name: 'Planner', port: 3004, fields: cookieApp }, { name: 'Checklist', port: 3005, fields: cookieApp }],
    command: () => [process.execPath, 'server.js'],
  },
  'aspnet-api': {
    apps: [{ name: 'Orders', port: 3006, fields: singlePageApp }],
    command: ({ APP_URL, BUILD_DIR }) => ['dotnet', 'run', '--disable-build-servers', '--', '--urls', APP_URL, '--webroot', `${BUILD_DIR}/web`],
  },
  nginx: {
    apps: [{ name: 'Handbook', port: 3007, fields: cookieApp }],
    command: ({ BUILD_DIR }) => ['nginx', '-p', BUILD_DIR, '-c', 'nginx.conf', '-e', 'stderr', '-g', 'daemon off; master_process off;'],
  },
};

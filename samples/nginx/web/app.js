// Runs on the page that nginx serves in place of a refused one.
const sso = new SSOClient(process.env.SSO_ISSUER ?? '', { clientId: process.env.CLIENT_ID });

try {
  const session = await sso.validateSession();
  if (session.isValid) throw new Error('You are signed in, but the sso_token cookie does not reach this site. Check Sso__Cookie__Domain.');
  sso.redirectToLogin();
} catch (error) {
  Object.assign(document.querySelector('p') ?? {}, { role: 'alert', textContent: /** @type {Error} */ (error).message });
}

// A page to try the API from.
const sso = new SSOClient(process.env.SSO_ISSUER ?? '', { clientId: process.env.CLIENT_ID, redirectUri: `${location.origin}/` });
const find = (/** @type {string} */ selector) => /** @type {HTMLElement} */ (document.querySelector(selector));
const show = (/** @type {unknown} */ text) => void (find('output').textContent = String(text));

const user = await sso.completeSignIn().catch(show);
find(user ? '#signed-in' : '#signed-out').hidden = false;
find('strong').textContent = user?.email ?? '';

find('#sign-in').onclick = () => sso.signIn();
find('#sign-out').onclick = () => sso.logout();
for (const route of ['orders', 'revenue']) {
  find(`#${route}`).onclick = () => sso.fetch(`/api/${route}`)
    .then(async (response) => show(`${response.status} ${response.statusText} ${await response.text()}`), show);
}

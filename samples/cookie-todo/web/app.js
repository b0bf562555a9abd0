/** @typedef {{ id: string, text: string, done: boolean }} Todo */

const sso = new SSOClient(process.env.SSO_ISSUER ?? '', { clientId: process.env.CLIENT_ID });
const find = (/** @type {string} */ selector) => /** @type {HTMLElement} */ (document.querySelector(selector));
const report = (/** @type {{ message: string }} */ { message }) => (find('[role=alert]').textContent = message);

sso.watchSession((session) => {
  find('#signed-in').hidden = !session.isValid;
  find('#signed-out').hidden = session.isValid;
  if (session.isValid) {
    find('strong').textContent = session.user.email ?? '';
    showList().catch(report);
  } else if (session.error.code === 'COOKIES_BLOCKED' || session.error.status) {
    report(session.error);
  }
}, report);

find('#sign-in').onclick = () => sso.redirectToLogin();
find('#sign-out').onclick = () => sso.logout();
find('form').onsubmit = (event) => {
  event.preventDefault();
  const input = /** @type {HTMLInputElement} */ (find('form input'));
  save({ id: String(Date.now()), text: input.value, done: false }).then(() => (input.value = ''), report);
};

/** @param {string} path @param {RequestInit} [init] */
async function api(path, init) {
  const response = await fetch(`/api/${path}`, init);
  if (!response.ok) throw new Error(`The server answered ${response.status}. Reload the page.`);
  return response;
}

/** @param {Todo} todo */
async function save(todo) {
  await api(`todos/${todo.id}`, { method: 'PUT', headers: { 'content-type': 'application/json' }, body: JSON.stringify(todo) });
  await showList();
}

async function showList() {
  /** @type {Todo[]} */
  const todos = await (await api('todos')).json();
  find('ul').replaceChildren(...todos.map((todo) => {
    const box = Object.assign(document.createElement('input'), { type: 'checkbox', checked: todo.done });
    box.onchange = () => save({ ...todo, done: box.checked }).catch(report);
    const item = document.createElement('li');
    item.appendChild(document.createElement('label')).append(box, todo.text);
    return item;
  }));
}

import { useEffect, useState } from 'react';
import { createRoot } from 'react-dom/client';

/** @typedef {{ name: string, email: string, role: string, permissionStatus: string }} User */

/** @param {string} path @param {string} [method] */
async function api(path, method) {
  const response = await fetch(`/api/${path}`, { method });
  if (response.status === 401) return null;
  if (!response.ok) throw new Error(`The server answered ${response.status}. Try again in a moment.`);
  return response.json();
}

function App() {
  const [user, setUser] = useState(/** @type {User | null | undefined} */ (undefined));
  const [problem, setProblem] = useState(location.search === '?failed' ? 'The sign-in did not finish.' : '');
  const report = (/** @type {Error} */ error) => setProblem(error.message);
  const refresh = () => api('refresh', 'POST').then(setUser).then(() => setProblem(''), report);
  useEffect(() => void api('me').then(setUser, report), []);

  return <>
    <h1>Reports</h1>
    <small>React and Express, by OpenID Connect</small>
    {problem && <p role="alert">{problem}</p>}
    {user === null && <nav><a className="button" href="/auth/login">Sign in</a></nav>}
    {user && <>
      <p>Signed in as <strong>{user.email}</strong></p>
      {user.permissionStatus === 'approved' && <Reports role={user.role} />}
      {user.permissionStatus === 'pending' && <Pending onWait={refresh} />}
      {user.permissionStatus === 'revoked' && <><h2>Access Denied</h2><p>Ask an administrator if you need these reports.</p></>}
      <nav>
        <button onClick={refresh}>Refresh tokens</button>
        <form method="post" action="/auth/logout"><button className="quiet">Sign out</button></form>
      </nav>
    </>}
  </>;
}

/** @param {{ role: string }} props */
function Reports({ role }) {
  const [reports, setReports] = useState(/** @type {string[] | null} */ (null));
  useEffect(() => void api('reports').then(setReports), []);
  return <><p>Your role: {role}</p><ul>{reports?.map((title) => <li key={title}>{title}</li>)}</ul></>;
}

/** A refresh picks up the approval. @param {{ onWait: () => void }} props */
function Pending({ onWait }) {
  useEffect(() => {
    const timer = setInterval(onWait, 10_000);
    return () => clearInterval(timer);
  }, [onWait]);
  return <><h2>Access Pending Approval</h2><p>An administrator has your request. This page goes on by itself once it is approved.</p></>;
}

createRoot(/** @type {HTMLElement} */ (document.querySelector('main'))).render(<App />);

// Browser client for cookie SSO and the code flow. Types: /sso-client.d.ts
// Every call to the service is a plain GET or a form POST, which need no preflight: on Azure the platform answers those, not the service.
(() => {
  'use strict';

  /** @typedef {{ access_token: string, id_token: string, refresh_token?: string, expiresAt: number, refreshAt: number }} Tokens */
  /** @typedef {{ state: string, nonce: string, verifier: string, returnUrl: string }} Attempt */
  /** @typedef {{ tokens?: Tokens, attempts?: Attempt[] }} Saved */

  const FIVE_MINUTES = 300_000;
  const LEFT_AT = 'sso-client:left-at';
  const COOKIES_BLOCKED = {
    code: 'COOKIES_BLOCKED',
    message: 'This browser withholds the sign-in cookie from other sites. Allow third-party cookies for this site, then reload.',
  };

  /** @type {(code: string, message: string) => SSOClient.Failure} */
  const failure = (code, message) => Object.assign(new Error(message), { code });

  /** @type {(values: Record<string, string | undefined>) => URLSearchParams} */
  const form = (values) => new URLSearchParams(Object.entries(values).flatMap(([name, value]) => (value ? [[name, value]] : [])));

  /** @type {(bytes: Uint8Array) => string} */
  const base64url = (bytes) => btoa(String.fromCharCode(...bytes)).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');

  const random = () => base64url(crypto.getRandomValues(new Uint8Array(32)));

  /**
   * The ID token comes straight from the token endpoint, so its signature needs no check (OpenID Connect Core §3.1.3.7).
   * @type {(idToken: string) => SSOClient.Claims}
   */
  const claimsOf = (idToken) => {
    const binary = atob(idToken.split('.')[1].replaceAll('-', '+').replaceAll('_', '/'));
    return JSON.parse(new TextDecoder().decode(Uint8Array.from(binary, (char) => char.charCodeAt(0))));
  };

  /**
   * Whether the service has just sent this tab back signed in, as opposed to the user cancelling, going back or typing the address.
   * A slow sign-in may go unnoticed, but then the next trip is a quick one.
   */
  let justSignedIn = (() => {
    try {
      const away = Date.now() - Number(sessionStorage.getItem(LEFT_AT));
      sessionStorage.removeItem(LEFT_AT);
      const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType('navigation'));
      return away < 30_000 && navigation?.type === 'navigate' && new URLSearchParams(location.search).get('error') !== 'access_denied';
    } catch {
      return false; // Storage is off, so redirectToLogin throws before it leaves.
    }
  })();
  let cookiesBlocked = false;

  /** @type {Promise<IDBDatabase> | undefined} */
  let database;

  /**
   * Lets one caller at a time, across tabs, read and change an app's record.
   * IndexedDB, because a tab that gets the lock may still see an old localStorage, and would spend a refresh token twice.
   * @type {<T>(key: string, change: (saved: Saved) => T | Promise<T>) => Promise<T>}
   */
  const withSaved = async (key, change) => navigator.locks.request(`sso-client:${key}`, async () => {
    const opened = await (database ??= new Promise((resolve, reject) => {
      const request = indexedDB.open('sso-client');
      request.onupgradeneeded = () => request.result.createObjectStore('apps');
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    }));
    /** @type {<T>(use: (store: IDBObjectStore) => IDBRequest<T>) => Promise<T>} */
    const transact = (use) => new Promise((resolve, reject) => {
      const transaction = opened.transaction('apps', 'readwrite');
      const request = use(transaction.objectStore('apps'));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
    const saved = (await transact((store) => store.get(key))) ?? {};
    const before = JSON.stringify(saved);
    try {
      return await change(saved);
    } finally {
      if (JSON.stringify(saved) !== before) await transact((store) => store.put(saved, key));
    }
  });

  class Client {
    #url;
    #options;
    #key;
    #timer = 0;
    /** @type {Promise<void> | undefined} */
    #callback;

    /** @param {string} url @param {SSOClient.Options} [options] */
    constructor(url, options = {}) {
      if (options.redirectUri && !options.clientId) throw new TypeError('SSOClient: redirectUri needs a clientId.');
      this.#url = new URL(url).href.replace(/\/+$/, '');
      this.#options = options;
      this.#key = `${this.#url} ${options.clientId}`;
    }

    /** @type {SSOClient['validateSession']} */
    validateSession = async () => {
      if (this.#options.redirectUri) return this.#sessionByToken();
      const query = form({ client_id: this.#options.clientId });
      const { status, body } = await this.#call(`/api/sso/validate?${query}`, { credentials: 'include' });
      cookiesBlocked = justSignedIn &&= status === 401;
      return cookiesBlocked ? { isValid: false, error: COOKIES_BLOCKED } : body;
    };

    /** @type {SSOClient['watchSession']} */
    watchSession = (onChange, onError = console.warn) => {
      let reported = '';
      let latest = 0;
      const check = () => {
        const turn = ++latest;
        this.validateSession().then((session) => {
          const summary = JSON.stringify(session.isValid ? session.user : session.error.code);
          if (turn !== latest || summary === reported) return;
          reported = summary;
          onChange(session);
        }, onError);
      };
      const checkIfVisible = () => document.visibilityState === 'visible' && check();
      const interval = setInterval(check, FIVE_MINUTES);
      document.addEventListener('visibilitychange', checkIfVisible);
      check();
      return () => {
        latest++;
        clearInterval(interval);
        document.removeEventListener('visibilitychange', checkIfVisible);
      };
    };

    /** @type {SSOClient['redirectToLogin']} */
    redirectToLogin = (returnUrl) => {
      if (cookiesBlocked) throw failure(COOKIES_BLOCKED.code, COOKIES_BLOCKED.message);
      // As a click handler this is given the event.
      const target = new URL(typeof returnUrl === 'string' ? returnUrl : location.href, location.href);
      if (target.searchParams.get('error') === 'access_denied') ['error', 'error_description'].forEach((name) => target.searchParams.delete(name));
      sessionStorage.setItem(LEFT_AT, String(Date.now()));
      location.assign(`${this.#url}/login?${form({ redirect: target.href, client_id: this.#options.clientId })}`);
    };

    /** @type {SSOClient['logout']} */
    logout = async (returnUrl) => {
      const { clientId: client_id, redirectUri } = this.#options;
      const tokens = redirectUri ? await withSaved(this.#key, (saved) => {
        const held = saved.tokens;
        delete saved.tokens;
        return held;
      }) : undefined;
      // Logout alone would spare a token with offline_access.
      if (tokens?.refresh_token) await this.#post('/api/oauth/revoke', { client_id, token: tokens.refresh_token }).catch(console.warn);
      const back = typeof returnUrl === 'string' ? new URL(returnUrl, location.href).href : location.origin + location.pathname;
      // A navigation carries the cookies even where a fetch would not.
      location.assign(`${this.#url}/api/oauth/logout?${form({ client_id, id_token_hint: tokens?.id_token, post_logout_redirect_uri: back })}`);
    };

    /** @type {SSOClient['signIn']} */
    signIn = async ({ returnUrl = location.href, prompt, loginHint, provider } = {}) => {
      const { clientId, redirectUri, scope = 'profile email' } = this.#options;
      if (!redirectUri) throw new TypeError('SSOClient: signIn needs the options clientId and redirectUri.');
      const attempt = { state: random(), nonce: random(), verifier: random(), returnUrl };
      // Shared between tabs, since the link in a sign-in mail opens a new one.
      await withSaved(this.#key, (saved) => (saved.attempts = [attempt, ...(saved.attempts ?? [])].slice(0, 10)));
      const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(attempt.verifier));
      location.assign(`${this.#url}/api/oauth/authorize?${form({
        response_type: 'code', client_id: clientId, redirect_uri: redirectUri, state: attempt.state, nonce: attempt.nonce,
        scope: [...new Set(['openid', ...scope.split(' ')])].join(' '), prompt, login_hint: loginHint, provider,
        code_challenge: base64url(new Uint8Array(digest)), code_challenge_method: 'S256',
      })}`);
    };

    /** @type {SSOClient['completeSignIn']} */
    completeSignIn = async () => {
      const answer = new URLSearchParams(location.search);
      if (answer.has('state') && (answer.has('code') || answer.has('error'))) {
        history.replaceState(history.state, '', location.pathname);
        this.#callback = withSaved(this.#key, (saved) => this.#redeem(answer, saved));
      }
      await this.#callback;
      return this.getUser();
    };

    /** @type {SSOClient['getUser']} */
    getUser = () => this.#tokens().then((tokens) => (tokens ? claimsOf(tokens.id_token) : null));

    /** @type {SSOClient['getAccessToken']} */
    getAccessToken = () => this.#tokens().then((tokens) => tokens?.access_token ?? null);

    /** @type {SSOClient['fetch']} */
    fetch = async (input, init) => {
      const original = new Request(input, init);
      const response = await this.#withToken((token) => {
        const request = original.clone();
        request.headers.set('Authorization', `Bearer ${token}`);
        return fetch(request);
      });
      if (!response) throw failure('SIGNED_OUT', 'Nobody is signed in.');
      return response;
    };

    /** @returns {Promise<SSOClient.Session>} */
    async #sessionByToken() {
      const reply = await this.#withToken((access_token) => this.#post('/api/oauth/userinfo', { access_token }));
      if (reply?.status === 403) return { isValid: false, error: { code: 'FORBIDDEN', message: reply.body.error_description } };
      if (reply?.status !== 200) return { isValid: false, error: { code: 'UNAUTHORIZED', message: 'Nobody is signed in.' } };
      const { sub: id, email, name, role, permissionStatus } = reply.body;
      return { isValid: true, user: { id, email, name, username: email, role, permissionStatus } };
    }

    /** @template {{ status: number }} T @param {(token: string) => Promise<T>} send */
    async #withToken(send) {
      const tokens = await this.#tokens();
      const reply = tokens && await send(tokens.access_token);
      const renewed = reply?.status === 401 && await this.#tokens(tokens?.access_token);
      return renewed ? send(renewed.access_token) : reply;
    }

    /** @param {URLSearchParams} answer @param {Saved} saved */
    async #redeem(answer, saved) {
      const attempt = saved.attempts?.find(({ state }) => state === answer.get('state'));
      if (!attempt || answer.get('iss') !== this.#url) throw failure('INVALID_CALLBACK', 'This sign-in was not started here. Sign in again.');
      saved.attempts = saved.attempts?.filter((other) => other !== attempt);
      history.replaceState(history.state, '', attempt.returnUrl);
      const error = answer.get('error');
      if (error) throw failure(error, answer.get('error_description') ?? error);
      const tokens = await this.#grant({
        grant_type: 'authorization_code', code: answer.get('code') ?? '', redirect_uri: this.#options.redirectUri, code_verifier: attempt.verifier,
      });
      const { iss, aud, nonce } = claimsOf(tokens.id_token);
      if (iss !== this.#url || aud !== this.#options.clientId || nonce !== attempt.nonce) {
        throw failure('INVALID_CALLBACK', 'The ID token belongs to another sign-in.');
      }
      saved.tokens = tokens;
    }

    /** The current tokens, refreshed if that is due. @param {string} [refused] An access token that has just got a 401. */
    #tokens(refused) {
      return withSaved(this.#key, async (saved) => {
        try {
          await this.#refreshIfDue(saved, refused);
          return saved.tokens;
        } finally {
          clearTimeout(this.#timer);
          if (saved.tokens) this.#timer = setTimeout(() => this.#tokens().catch(console.warn), Math.max(saved.tokens.refreshAt - Date.now(), 30_000));
        }
      });
    }

    /** @param {Saved} saved @param {string} [refused] */
    async #refreshIfDue(saved, refused) {
      const { tokens } = saved;
      if (!tokens) return;
      const usable = tokens.access_token !== refused && Date.now() < tokens.expiresAt;
      if (usable && (Date.now() < tokens.refreshAt || !tokens.refresh_token)) return;
      try {
        saved.tokens = tokens.refresh_token ? await this.#grant({ grant_type: 'refresh_token', refresh_token: tokens.refresh_token }) : undefined;
      } catch (error) {
        // Only the service's refusal signs out; an outage does not.
        if (/** @type {SSOClient.Failure} */ (error).code !== 'UNAVAILABLE') delete saved.tokens;
        else if (usable) tokens.refreshAt = Date.now() + 5_000;
        else throw error;
      }
    }

    /** @param {Record<string, string | undefined>} values @returns {Promise<Tokens>} */
    async #grant(values) {
      const { status, body } = await this.#post('/api/oauth/token', { ...values, client_id: this.#options.clientId });
      if (status !== 200) throw failure(body.error, body.error_description);
      const lifetime = body.expires_in * 1000;
      return { ...body, expiresAt: Date.now() + lifetime, refreshAt: Date.now() + Math.max(lifetime - FIVE_MINUTES, lifetime / 2) };
    }

    /** @param {string} path @param {Record<string, string | undefined>} values */
    #post(path, values) {
      return this.#call(path, { method: 'POST', body: form(values), credentials: 'omit' });
    }

    /** @param {string} path @param {RequestInit} init */
    async #call(path, init) {
      try {
        const response = await fetch(this.#url + path, { ...init, signal: AbortSignal.timeout(30_000) });
        if (![200, 400, 401, 403].includes(response.status)) throw new Error(`HTTP ${response.status}`);
        return { status: response.status, body: JSON.parse((await response.text()) || '{}') };
      } catch (cause) {
        const hint = cause instanceof TypeError ? ` It may be down, or ${location.origin} is not among this app's origins.` : '';
        throw failure('UNAVAILABLE', `No answer from ${this.#url} (${cause}).${hint}`);
      }
    }
  }

  globalThis.SSOClient = Client;
})();

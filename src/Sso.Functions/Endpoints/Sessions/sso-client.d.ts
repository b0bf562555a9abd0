// Types for /sso-client.js, which defines the global `SSOClient`.

declare var SSOClient: {
  /** @param url The service's address: its issuer. */
  new (url: string, options?: SSOClient.Options): SSOClient;
};

interface SSOClient {
  /**
   * Who is signed in: by cookie or, given `redirectUri`, by this app's tokens.
   * Rejects when the service cannot answer, so that an outage is never taken for a sign-out.
   */
  validateSession: () => Promise<SSOClient.Session>;

  /**
   * Checks now, every 5 minutes and whenever the tab becomes visible; reports the first answer and each change of user or access.
   * @returns A function that stops watching.
   */
  watchSession: (onChange: (session: SSOClient.Session) => void, onError?: (error: SSOClient.Failure) => void) => () => void;

  /** Cookie SSO: signs in and comes back, by default to this page. Throws `COOKIES_BLOCKED` when that has just proven useless. */
  redirectToLogin: (returnUrl?: string) => void;

  /** Signs out of the service and all its apps, and comes back, by default to this page without its query. */
  logout: (returnUrl?: string) => Promise<void>;

  /** Starts the code flow with PKCE. */
  signIn: (options?: SSOClient.SignInOptions) => Promise<void>;

  /** Call on the page at `redirectUri`. Finishes the code flow if the address holds its answer, and gives what `getUser` would. */
  completeSignIn: () => Promise<SSOClient.Claims | null>;

  /** The claims of the latest ID token, or null when signed out. */
  getUser: () => Promise<SSOClient.Claims | null>;

  /** The access token, refreshed first if that is due, or null when signed out. */
  getAccessToken: () => Promise<string | null>;

  /** `fetch` with the access token, so for your own APIs only. After a 401 it refreshes and tries once more. */
  fetch: (input: RequestInfo | URL, init?: RequestInit) => Promise<Response>;
}

declare namespace SSOClient {
  interface Options {
    /** Needed for the code flow, and for cookie SSO when several apps share this page's origin. */
    clientId?: string;
    /** One of the app's `redirect_uris`. Giving it chooses the code flow instead of cookie SSO. */
    redirectUri?: string;
    /** Default `openid profile email`; `openid` is always added. */
    scope?: string;
  }

  interface SignInOptions {
    /** The address, on this origin, that `completeSignIn` puts in the address bar. Default: this page. */
    returnUrl?: string;
    prompt?: 'none' | 'login' | 'consent' | 'select_account';
    loginHint?: string;
    /** Goes straight to this provider, such as `google`. */
    provider?: string;
  }

  type PermissionStatus = 'pending' | 'approved' | 'revoked';

  type Session =
    | { isValid: true; user: User; /** By cookie only. */ session?: { expiresAt: string } }
    | { isValid: false; error: { code: string; message: string; status?: PermissionStatus } };

  interface User {
    id: string;
    email?: string | null;
    name?: string | null;
    username?: string | null;
    role: string;
    permissionStatus: PermissionStatus;
    /** By cookie only. */
    permissions?: { isAdmin: boolean; canViewUsers: boolean; canManageUsers: boolean };
  }

  interface Claims {
    sub: string;
    email?: string | null;
    email_verified?: boolean;
    name?: string;
    picture?: string;
    role: string;
    permissionStatus: PermissionStatus;
    [claim: string]: unknown;
  }

  /** What the client throws. */
  interface Failure extends Error {
    /** `COOKIES_BLOCKED`, `UNAVAILABLE`, `SIGNED_OUT`, `INVALID_CALLBACK`, or an OAuth error such as `access_denied`. */
    code: string;
  }
}

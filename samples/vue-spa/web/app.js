// No back end and no secret: sso-client.js holds the tokens and refreshes them.
import { createApp, ref } from 'vue';

const sso = new SSOClient(process.env.SSO_ISSUER ?? '', { clientId: process.env.CLIENT_ID, redirectUri: `${location.origin}/` });

createApp({
  setup() {
    /** @type {import('vue').Ref<SSOClient.Session | undefined>} */
    const session = ref();
    const problem = ref('');
    const report = (/** @type {Error} */ error) => (problem.value = error.message);

    sso.completeSignIn().catch(report).then(() => sso.watchSession((latest) => (session.value = latest), report));
    return { session, problem, signIn: () => sso.signIn(), signOut: () => sso.logout() };
  },
}).mount('main');

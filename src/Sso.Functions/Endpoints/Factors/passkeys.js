// Runs the browser's side of a passkey form: fetches the options, asks the device, and posts its answer.
const form = /** @type {HTMLFormElement | null} */ (document.querySelector("form.passkey"));
const autofilled = document.querySelector("input[autocomplete~=webauthn]");
// The service forgets a challenge after 15 minutes.
const RENEW_AFTER_MS = 10 * 60_000;

let running = new AbortController();
let askedAt = 0;

/** @param {string} text */
const decode = (text) => Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));

/** @param {ArrayBuffer | null} bytes */
const encode = (bytes) => bytes && btoa(String.fromCharCode(...new Uint8Array(bytes))).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");

/** @param {{id: string}[]} list */
const decodeIds = (list) => list.map((item) => ({ ...item, id: decode(item.id) }));

/**
 * The standard JSON form, by hand: some password managers' credentials have no working toJSON().
 * @param {PublicKeyCredential} credential
 */
function toJson({ id, response }) {
  const made = /** @type {AuthenticatorAttestationResponse} */ (response);
  const used = /** @type {AuthenticatorAssertionResponse} */ (response);
  const parts = made.attestationObject
    ? { attestationObject: encode(made.attestationObject), transports: made.getTransports?.() }
    : { authenticatorData: encode(used.authenticatorData), signature: encode(used.signature), userHandle: encode(used.userHandle) };
  return JSON.stringify({ id, response: { clientDataJSON: encode(response.clientDataJSON), ...parts } });
}

/**
 * @param {HTMLFormElement} form
 * @param {CredentialMediationRequirement} mediation
 */
async function ask(form, mediation) {
  // A browser runs one request at a time, and autofill's waits for as long as the page is open.
  running.abort();
  const { signal } = (running = new AbortController());
  askedAt = Date.now();
  const reply = await fetch(form.dataset.options ?? "", { method: "POST", signal });
  // The sign-in has grown too old to add a passkey. The form's own answer leads to a new one.
  if (mediation !== "conditional" && [401, 403].includes(reply.status)) return form.submit();
  if (!reply.ok) throw new Error(`The service answered ${reply.status}.`);

  const options = await reply.json();
  const publicKey = { ...options, challenge: decode(options.challenge) };
  const credential = options.user
    ? await navigator.credentials.create({
        signal,
        publicKey: { ...publicKey, user: { ...options.user, id: decode(options.user.id) }, excludeCredentials: decodeIds(options.excludeCredentials) },
      })
    : await navigator.credentials.get({ signal, mediation, publicKey: { ...publicKey, allowCredentials: decodeIds(JSON.parse(form.dataset.allow ?? "[]")) } });
  /** @type {HTMLInputElement} */ (form.elements.namedItem("credential")).value = toJson(/** @type {PublicKeyCredential} */ (credential));
  form.submit();
}

/** @param {HTMLFormElement} form */
async function offerInAutofill(form) {
  try {
    if (autofilled && (await PublicKeyCredential.isConditionalMediationAvailable?.())) await ask(form, "conditional");
  } catch {
    // Nobody asked for this, and every other way in still works.
  }
}

/** @param {unknown} error */
function explain(error) {
  const name = error instanceof Error ? error.name : "";
  if (name === "InvalidStateError") return "This device already has a passkey for your account.";
  if (name === "NotAllowedError") return "No passkey was used. Try again when you're ready.";
  return "Passkeys aren't working right now. Try again in a moment.";
}

if (form && window.PublicKeyCredential) {
  const problem = /** @type {HTMLElement} */ (form.querySelector(":scope > .error"));
  let isAsking = false;
  form.hidden = false;
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (isAsking) return;
    isAsking = problem.hidden = true;
    try {
      await ask(form, "optional");
    } catch (error) {
      problem.textContent = explain(error);
      problem.hidden = false;
      offerInAutofill(form);
    }
    isAsking = false;
  });

  // Only when someone is back at the page, so that a forgotten tab costs nothing.
  const renew = () => !isAsking && Date.now() - askedAt > RENEW_AFTER_MS && offerInAutofill(form);
  window.addEventListener("focus", renew);
  autofilled?.addEventListener("pointerdown", renew);
  askedAt = Date.now();
  offerInAutofill(form);
}

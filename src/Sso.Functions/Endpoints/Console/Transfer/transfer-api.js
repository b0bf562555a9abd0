/**
 * Calls the admin API, waiting out its request limit. Throws the service's own message.
 * @param {string} url
 * @param {RequestInit} [init]
 * @returns {Promise<Response>}
 */
export async function call(url, init) {
  const response = await fetch(url, init).catch(() => {
    throw new Error("The service could not be reached, or the file has changed since you chose it.");
  });
  if (response.status === 429) {
    await new Promise((resolve) => setTimeout(resolve, 1000 * Number(response.headers.get("Retry-After") ?? 5)));
    return call(url, init);
  }
  if (response.ok) return response;
  const body = await response.json().catch(() => null);
  throw new Error(body?.error?.message ?? `The service answered ${response.status}.`);
}

/**
 * @param {string} id
 * @param {string} text
 * @param {"good" | "warn" | "bad"} [tone]
 */
export function say(id, text, tone) {
  const status = /** @type {HTMLElement} */ (document.getElementById(id));
  status.textContent = text;
  status.className = tone ? `alert ${tone}` : "";
}

// Moves on once the request is decided. It asks less and less often, since each question wakes a function.
const link = /** @type {HTMLAnchorElement} */ (document.getElementById("check"));
let delayMs = 2000;

async function check() {
  if (document.hidden) return;
  const response = await fetch(link.dataset.status ?? "").catch(() => null);
  if (response?.status === 401 || (response?.ok && (await response.json()).status !== "pending")) location.replace(link.href);
}

function schedule() {
  setTimeout(() => check().finally(schedule), delayMs);
  delayMs = Math.min(delayMs * 1.05, 30_000);
}

document.addEventListener("visibilitychange", check);
schedule();

export {};

// A second click on a form's button would cancel the first request, and lose the cookies in its answer.
const RESEND_AFTER_MS = 4000;

/** @type {WeakMap<EventTarget, number>} */
let sentAt = new WeakMap();

document.addEventListener("submit", (event) => {
  if (!event.target || event.defaultPrevented) return;
  if (event.timeStamp - (sentAt.get(event.target) ?? -Infinity) < RESEND_AFTER_MS) event.preventDefault();
  else sentAt.set(event.target, event.timeStamp);
});

window.addEventListener("pageshow", () => {
  sentAt = new WeakMap();
});

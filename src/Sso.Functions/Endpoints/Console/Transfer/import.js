import { render } from "./import-report.js";
import { call, say } from "./transfer-api.js";

/** @typedef {import("./import-report.js").Report} Report */

const LARGEST_FILE = 10 * 1024 * 1024;
// Each request carries the whole file, so progress comes in a bounded number of steps.
const STEPS = 12;
const SMALLEST_STEP = 200;

const input = /** @type {HTMLInputElement} */ (document.getElementById("files"));
const progress = /** @type {HTMLProgressElement} */ (document.getElementById("progress"));
const start = /** @type {HTMLButtonElement} */ (document.getElementById("start"));
const signIn = /** @type {HTMLElement} */ (document.getElementById("sign-in"));
const list = /** @type {HTMLElement} */ (document.getElementById("reports"));

/** @type {File[]} */
let previewed = [];

/** @param {File} file @param {boolean} dryRun @param {(share: number) => void} onProgress */
async function send(file, dryRun, onProgress) {
  if (file.size > LARGEST_FILE) throw new Error("It is larger than 10 MiB. Split it, and choose all of its parts.");
  /** @type {Report} */
  const report = { file, created: 0, updated: 0, unchanged: 0, errors: [], notes: [], sample: [], signsOut: false };
  let [cursor, total] = ["", 0];
  do {
    const limit = Math.max(SMALLEST_STEP, Math.ceil(total / STEPS));
    const part = await (await call(`/api/admin/import?dryRun=${dryRun}&limit=${limit}&cursor=${cursor}`, { method: "POST", body: file })).json();
    for (const count of /** @type {const} */ (["created", "updated", "unchanged"])) report[count] += part[count];
    report.errors = report.errors.concat(part.errors);
    report.notes = report.notes.concat(part.notes);
    if (report.sample.length === 0) report.sample = part.sample;
    report.signsOut ||= part.signsOut;
    [cursor, total] = [part.nextCursor, part.total];
    onProgress(part.done / (total || 1));
  } while (cursor);
  return report;
}

/** Null if a file failed, which it says. @param {File[]} files @param {boolean} dryRun */
async function sendAll(files, dryRun) {
  /** @type {Report[]} */
  const reports = [];
  list.replaceChildren();
  [input.disabled, start.hidden, progress.hidden, progress.value] = [true, true, false, 0];
  try {
    for (const [index, file] of files.entries()) {
      say("import-status", `${dryRun ? "Checking" : "Importing"} ${file.name}… Keep this page open.`);
      const report = await send(file, dryRun, (share) => (progress.value = (index + share) / files.length));
      reports.push(report);
      list.append(render(report));
    }
    return reports;
  } catch (error) {
    const advice = dryRun ? "" : " What was imported is kept, and it is safe to import again.";
    say("import-status", `${files[reports.length]?.name}: ${/** @type {Error} */ (error).message}${advice}`, "bad");
    start.hidden = dryRun;
    return null;
  } finally {
    [input.disabled, progress.hidden] = [false, true];
  }
}

/** A file that signs the admin out goes last, and permissions after what they wait for. @param {Report} report */
const rank = (report) => (report.signsOut ? 2 : Number(report.errors.some((error) => error.held)));

async function preview() {
  const reports = await sendAll([...(input.files ?? [])], true);
  if (!reports?.length) return;
  previewed = reports.sort((a, b) => rank(a) - rank(b)).map((report) => report.file);
  start.hidden = !reports.some((report) => report.created + report.updated > 0 || rank(report) > 0);
  if (start.hidden) say("import-status", "There is nothing new to import.", "warn");
  else if (reports.some((report) => report.signsOut)) {
    say("import-status", "This is a preview. The import replaces your own account, as its last step, so you will sign in again.", "warn");
  } else say("import-status", "This is a preview. Nothing has changed yet.");
}

async function run() {
  const reports = await sendAll(previewed, false);
  if (!reports) return;
  input.value = "";
  signIn.hidden = !reports.some((report) => report.signsOut);
  const hasSkipped = reports.some((report) => report.errors.some((error) => !error.held));
  const skipped = hasSkipped ? " Some lines were skipped: correct them, and import the file again." : "";
  const signedOut = signIn.hidden ? "" : " Your account was replaced by the imported one, so you are signed out.";
  say("import-status", `The import is complete.${skipped}${signedOut}`, hasSkipped ? "warn" : "good");
}

input.addEventListener("change", () => void preview());
start.addEventListener("click", () => void run());

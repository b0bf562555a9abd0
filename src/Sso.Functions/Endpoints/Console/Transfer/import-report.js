/** @typedef {{line: number, message: string, held?: boolean}} Remark */
/**
 * @typedef {object} Report
 * @property {File} file
 * @property {number} created
 * @property {number} updated
 * @property {number} unchanged
 * @property {Remark[]} errors
 * @property {Remark[]} notes
 * @property {{line: number, subject: string, outcome: "created" | "updated" | "unchanged"}[]} sample
 * @property {boolean} signsOut
 */

const MOST_ROWS = 200;
const LABELS = { created: "new", updated: "changed", unchanged: "unchanged" };

/** @param {string} text @param {string} tone */
function badge(text, tone) {
  return Object.assign(document.createElement("span"), { className: `badge ${tone}`, textContent: text });
}

/** One file's counts, its problems, and its first records. @param {Report} report */
export function render(report) {
  const template = /** @type {HTMLTemplateElement} */ (document.getElementById("report"));
  const view = /** @type {DocumentFragment} */ (template.content.cloneNode(true));
  const title = /** @type {HTMLElement} */ (view.querySelector("h3"));
  const table = /** @type {HTMLTableElement} */ (view.querySelector("table"));
  const body = /** @type {HTMLTableSectionElement} */ (view.querySelector("tbody"));
  const [held, refused] = [report.errors.filter((error) => error.held), report.errors.filter((error) => !error.held)];

  /** @type {[number, string, string][]} */
  const counts = [
    [report.created, LABELS.created, "good"],
    [report.updated, LABELS.updated, "good"],
    [report.unchanged, LABELS.unchanged, ""],
    [held.length, "held", "warn"],
    [refused.length, "skipped", "bad"],
  ];
  title.textContent = report.file.name;
  title.after(...counts.filter(([count]) => count > 0).map(([count, label, tone]) => badge(`${count.toLocaleString("en")} ${label}`, tone)));

  const rows = [
    ...refused.map((error) => ({ ...error, label: "skipped", tone: "bad" })),
    ...report.notes.map((note) => ({ ...note, label: "note", tone: "warn" })),
    ...held.map((error) => ({ ...error, label: "held", tone: "warn" })),
    ...report.sample.map(({ line, subject, outcome }) => ({ line, message: subject, label: LABELS[outcome], tone: outcome === "unchanged" ? "" : "good" })),
  ];
  for (const { line, message, label, tone } of rows.slice(0, MOST_ROWS)) {
    const row = body.insertRow();
    for (const content of [String(line), badge(label, tone), message]) row.insertCell().append(content);
  }
  table.hidden = rows.length === 0;
  if (rows.length > MOST_ROWS) {
    const text = rows.map(({ line, label, message }) => `Line ${line}, ${label}: ${message}\n`);
    const href = URL.createObjectURL(new Blob(text, { type: "text/plain" }));
    table.after(Object.assign(document.createElement("a"), { href, download: "import-report.txt", textContent: "Download the whole list" }));
  }
  return view;
}

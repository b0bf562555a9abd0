import { call, say } from "./transfer-api.js";

/** Saves every part, where the plain link would give only the first. @param {string} first */
async function download(first) {
  let parts = 0;
  for (let url = /** @type {string | undefined} */ (first); url; ) {
    say("export-status", `Preparing file ${++parts}…`);
    const response = await call(url);
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await response.blob());
    link.download = response.headers.get("Content-Disposition")?.split('"')[1] ?? "";
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    url = response.headers.get("Link")?.split(/[<>]/)[1];
  }
  say("export-status", parts === 1 ? "The export is complete." : `The export is complete. Check that your browser saved all ${parts} files.`, "good");
}

for (const link of /** @type {NodeListOf<HTMLAnchorElement>} */ (document.querySelectorAll("a[data-export]"))) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    download(link.href).catch((error) => say("export-status", `The export is incomplete. ${error.message}`, "bad"));
  });
}

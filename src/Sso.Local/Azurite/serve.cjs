// Runs Azurite's table and queue servers on free loopback ports, and prints their addresses as one line of JSON.
// Usage: node serve.cjs [FOLDER]; without a folder, everything stays in memory.
const { join } = require("node:path");

// A terminal signals the whole process group, but storage must outlive the requests still under way. So this process
// stops, and saves, when its input closes. That also happens when the parent is killed.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});
process.stdout.on("error", () => {});
const inputClosed = new Promise((resolve) => process.stdin.on("close", resolve).resume());

/** @param {string} name */
const load = (name) => require(`azurite/dist/src/${name}`).default;

/**
 * @param {"Table" | "Queue"} kind
 * @param {Record<string, unknown>} files
 */
async function start(kind, files) {
  const Configuration = load(`${kind.toLowerCase()}/${kind}Configuration`);
  const Server = load(`${kind.toLowerCase()}/${kind}Server`);
  // Longer than a client keeps an idle connection, so that none is closed under a request.
  const keepAliveSeconds = 300;
  const options = { enableAccessLog: false, skipApiVersionCheck: true, isMemoryPersistence: !process.argv[2], ...files };
  const server = new Server(Object.assign(new Configuration("127.0.0.1", 0, keepAliveSeconds), options));
  await server.start();
  return server;
}

async function main() {
  const folder = process.argv[2] ?? ".";
  const table = await start("Table", { metadataDBPath: join(folder, "tables.json") });
  const queue = await start("Queue", {
    metadataDBPath: join(folder, "queues.json"),
    extentDBPath: join(folder, "queue-extents.json"),
    persistencePathArray: [{ locationId: "Default", locationPath: join(folder, "messages"), maxConcurrency: 1 }],
  });
  console.log(JSON.stringify({ table: table.getHttpServerAddress(), queue: queue.getHttpServerAddress() }));

  await inputClosed;
  await Promise.all([table.close(), queue.close()]);
}

main().then(
  () => process.exit(0),
  (error) => {
    console.error(error);
    process.exit(1);
  },
);

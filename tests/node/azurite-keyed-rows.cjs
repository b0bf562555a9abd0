// Preloaded into Azurite when the benchmark stores 100,000 users. Azurite finds a row by walking its whole table, so that
// would take hours. This finds it by its key instead. Queries, and every answer, stay Azurite's own.
const { createRequire } = require("node:module");

const keyOf = (row) => JSON.stringify([row.PartitionKey, row.RowKey]);

if (process.argv[1]?.endsWith("serve.cjs")) {
  const { prototype: database } = createRequire(process.argv[1])("lokijs");
  const { addCollection } = database;
  database.addCollection = function (name, options) {
    if (!options?.indices?.includes("RowKey")) return addCollection.call(this, name, options);
    // Azurite never reads its sorted indices of rows, and each insert would shift them.
    const table = addCollection.call(this, name);
    const rows = new Map();
    table.on(["insert", "update"], (row) => rows.set(keyOf(row), row));
    table.on("delete", (row) => rows.delete(keyOf(row)));
    table.findOne = (key) => rows.get(keyOf(key)) ?? null;
    return table;
  };
}

import Database from 'libsql';

// The exclusive lock keeps out a second process, which would not see this one's calls in progress.
const SET_UP = [
  'PRAGMA locking_mode = EXCLUSIVE',
  'PRAGMA journal_mode = WAL',
  'PRAGMA synchronous = FULL',
  'BEGIN EXCLUSIVE',
  `CREATE TABLE IF NOT EXISTS troth_calls (
     site TEXT NOT NULL, call TEXT NOT NULL, record TEXT NOT NULL, due INTEGER, PRIMARY KEY (site, call))`,
  'CREATE INDEX IF NOT EXISTS troth_calls_due ON troth_calls (site, due) WHERE due IS NOT NULL',
  'COMMIT',
];

/** @param {string} path */
function open(path) {
  // libsql would take a URL for a remote database.
  if (!path || /^\w+:\/\//.test(path)) throw new TypeError("the site's database needs a path");
  try {
    const database = new Database(path);
    for (const statement of SET_UP) database.exec(statement);
    return database;
  } catch (cause) {
    const { code, message } = /** @type {NodeJS.ErrnoException} */ (cause);
    throw new Error(`${path}: ${code === 'SQLITE_BUSY' ? 'another process is using it' : message}`, {
      cause,
    });
  }
}

/** @type {typeof import('./kit.js').openSqliteStore} */
export function openSqliteStore(path) {
  const database = open(path);
  /** @param {string} sql */
  const firstColumn = (sql) => {
    const statement = database.prepare(sql).raw();
    return (/** @type {unknown[]} */ ...values) =>
      statement.all(values).map((row) => /** @type {string[]} */ (row)[0]);
  };
  const records = firstColumn('SELECT record FROM troth_calls WHERE site = ? AND call = ?');
  const replace = database.prepare('INSERT OR REPLACE INTO troth_calls VALUES (?, ?, ?, ?)');
  return {
    load: (site, call) => records(site, call)[0],
    save: (site, call, record, due) => void replace.run([site, call, record, due]),
    due: firstColumn('SELECT call FROM troth_calls WHERE site = ? AND due <= ? ORDER BY due'),
  };
}

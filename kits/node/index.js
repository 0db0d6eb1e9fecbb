export { serve } from './http.js';
export { ExactNumber } from './json.js';
export { Refusal } from './protocol.js';
export { createSite } from './site.js';
export { openSqliteStore } from './sqlite_store.js';

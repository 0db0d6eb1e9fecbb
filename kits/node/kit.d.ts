import type { IncomingHttpHeaders, IncomingMessage, Server, ServerResponse } from 'node:http';

type Awaitable<T> = T | Promise<T>;

/** A JSON number that a `number` would not give back digit for digit, such as 0.10 or a 64-bit id. */
export class ExactNumber {
  /** Throws unless `text` is a JSON number. */
  constructor(text: string);
  readonly text: string;
  toString(): string;
  /** Throws RangeError if it has over 15 significant digits, or is out of range. */
  valueOf(): number;
}

export type Json = null | boolean | number | ExactNumber | string | Json[] | { [key: string]: Json };

/**
 * A handler's "no", thrown before it has changed anything. Troth records the reason and does not ask
 * again. Any other exception is a failure, which Troth retries.
 */
export class Refusal extends Error {}

export interface Call {
  id: string;
  run: string;
  args: Json[];
  /** What reserve offered; absent if it has not returned. */
  value?: Json;
  committed: boolean;
}

export interface Offer {
  /** Anything that JSON can hold; a bigint or an ExactNumber keeps its digits. */
  value?: unknown;
  /** Held until it is committed (the default), done already, or a value with nothing to undo. */
  kind?: 'deferred' | 'instant' | 'plain';
  /** For how many milliseconds a deferred pledge is held, or an instant one can be revoked. Absent: for ever. */
  ttl?: number;
  /** Whether it can be undone once it is committed. True by default. */
  revocable?: boolean;
  /** The arguments, from 0, whose pledges this one needs. Absent: all. */
  pertinent?: number[];
  /** The pledge's name in Troth's audit; the call's id by default. */
  id?: string;
}

export type Intent = 'commit' | 'revoke';

/**
 * Handlers for one call never overlap.
 *
 * A crash can come between a handler's work and the kit's note of it. So key the work by `call.id`:
 * commit and undo may be repeated, and undo also follows a reserve that failed at an unknown point.
 */
export interface Handlers {
  /** Null is silence: the call halts, and that is no error. */
  reserve(call: Call): Awaitable<Offer | null>;
  /** Makes a hold permanent. */
  commit?(call: Call): unknown;
  /** Releases a hold or, if `call.committed`, reverses the deed. */
  undo(call: Call): unknown;
  /** The last moment at which a Refusal aborts the settlement cleanly. It changes nothing. */
  vote?(call: Call, intent: Intent): unknown;
}

/** One record of text for each call of each site, used by one process. Times are as from Date.now(). */
export interface Store {
  load(site: string, call: string): Awaitable<string | null | undefined>;
  /** Replaces the record and its due time, and is done once they would survive a crash. */
  save(site: string, call: string, record: string, due: number | null): Awaitable<void>;
  /** The calls whose due time is `now` or earlier. */
  due(site: string, now: number): Awaitable<string[]>;
}

export interface SiteOptions {
  /** Its path under serve(), and its key in the store: ASCII letters, digits, '-' and '_'. */
  name: string;
  store: Store;
  /** "whsec_…". With one, a request that is not signed with it gets 401. `secret: undefined` is an error. */
  secret?: string;
  /** Milliseconds between sweeps; 250 by default, and 0 for none. */
  sweepEvery?: number;
  /** The longest request; 4 MiB by default. */
  messageBytes?: number;
  /** Hears of each failure of a handler or the store. By default they go to standard error. */
  onFailure?(task: string, error: unknown): void;
  now?(): number;
}

export interface SiteRequest {
  /** As it was sent, since that is what is signed. */
  body: Uint8Array | string;
  /** By lower-case name. */
  headers?: IncomingHttpHeaders;
}

export interface SiteResponse {
  status: number;
  /** JSON, or empty with 204. */
  body: string;
}

export interface Site {
  readonly name: string;
  /** POST <url>, whatever server carries it. */
  call(request: SiteRequest): Promise<SiteResponse>;
  /** POST <url>/settle. */
  settle(request: SiteRequest): Promise<SiteResponse>;
  /** Both, as a node:http listener. Nothing may have read the body. */
  handle(request: IncomingMessage, response: ServerResponse): Promise<void>;
  /** Undoes the holds that have run out, and what failed reserves left behind. */
  sweep(): Promise<void>;
  /** Stops sweeping, and waits for the handlers in progress. */
  close(): Promise<void>;
}

export function createSite(options: SiteOptions, handlers: Handlers): Site;

/** Serves each site at /NAME, on 127.0.0.1 unless `host` says otherwise. Port 0 is any free one. */
export function serve(
  sites: Site[],
  address: { port: number; host?: string },
): Promise<{ server: Server; port: number }>;

/** Creates the file if need be, and locks it against other processes. ":memory:" keeps nothing. */
export function openSqliteStore(path: string): Store;

export {};

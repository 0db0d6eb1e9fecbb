import { listenerFor } from './http.js';
import { parseJson, writeJson } from './json.js';
import { errorResponse, Protocol, Refusal } from './protocol.js';
import { isSigned, signingKey } from './signature.js';

/** @import { SiteRequest, SiteResponse } from './kit.js' */
/** @typedef {(protocol: Protocol, body: any) => Promise<SiteResponse>} Step */

const LONGEST_ID = 256;
const REST_AFTER_FAILURE_MS = 10_000;

class BadRequest extends Error {}

/** @param {SiteRequest['body']} body */
function readBody(body) {
  try {
    return parseJson(
      typeof body === 'string' ? body : new TextDecoder('utf-8', { fatal: true }).decode(body),
    );
  } catch (cause) {
    throw new BadRequest(`not JSON: ${/** @type {Error} */ (cause).message}`, { cause });
  }
}

/** @type {(body: any, name: string) => string} */
function textField(body, name) {
  const text = body?.[name];
  if (typeof text !== 'string' || !text) throw new BadRequest(`"${name}" must be a string that is not empty`);
  return text;
}

/** @type {Step} */
function answerCall(protocol, body) {
  if (!Array.isArray(body.args)) throw new BadRequest('"args" must be an array');
  return protocol.call(textField(body, 'run'), writeJson(body.args));
}

/** @type {Step} */
async function answerSettle(protocol, body) {
  const op = textField(body, 'op');
  const intent = op.startsWith('commit') ? 'commit' : 'revoke';
  const settlement = () => textField(body, 'settlement');
  try {
    if (op === `${intent}_init`) await protocol.vote(intent, textField(body, 'pledge'), settlement());
    else if (op === `${intent}_final`) await protocol.finish(intent, settlement());
    else if (op === 'abort_final') await protocol.abort(settlement());
    else if (op === 'cancel') await protocol.cancel();
    else throw new BadRequest('"op" is not one of the protocol\'s');
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { status: 200, body: JSON.stringify({ ack: false, reason: error.message }) };
  }
  return { status: 200, body: '{"ack":true}' };
}

/** @type {typeof import('./kit.js').createSite} */
export function createSite(options, handlers) {
  const { name, store, sweepEvery = 250, messageBytes = 4 << 20, now = Date.now } = options;
  const { onFailure = (task, error) => console.error('%s: %s:', name, task, error) } = options;
  if (!/^[\w-]+$/.test(name ?? '') || name === 'settle') {
    throw new TypeError("a site's name is made of ASCII letters, digits, '-' and '_', and is not 'settle'");
  }
  if (!store || !handlers?.reserve || !handlers.undo)
    throw new TypeError(`the site ${name} needs a store, reserve and undo`);
  // An unset environment variable must not turn the check off.
  const key = 'secret' in options ? signingKey(options.secret) : null;

  /** @type {Map<string, Promise<unknown>>} the end of each busy call's queue */
  const queues = new Map();
  /** @type {Map<string, number>} calls whose undo failed, and when to try again */
  const resting = new Map();

  /**
   * @template T
   * @param {string} id
   * @param {(protocol: Protocol) => Promise<T>} work
   */
  function inTurn(id, work) {
    const start = async () =>
      work(new Protocol({ name, store, handlers, now }, id, await store.load(name, id)));
    const result = (queues.get(id) ?? Promise.resolve()).then(start);
    const leave = () => queues.get(id) === end && queues.delete(id);
    /** @type {Promise<unknown>} */
    const end = result.then(leave, leave);
    queues.set(id, end);
    return result;
  }

  /** @type {(request: SiteRequest, step: Step) => Promise<SiteResponse>} */
  async function answer(request, step) {
    if (Buffer.byteLength(request.body) > messageBytes) {
      return errorResponse(413, `the request is longer than messageBytes (${messageBytes})`);
    }
    if (key && !isSigned(key, request, now())) {
      return errorResponse(401, 'the signature is missing, wrong or over five minutes off');
    }
    let id = '';
    try {
      const body = readBody(request.body);
      id = textField(body, 'call');
      if (Buffer.byteLength(id) > LONGEST_ID)
        throw new BadRequest(`"call" is longer than ${LONGEST_ID} bytes`);
      return await inTurn(id, (protocol) => step(protocol, body));
    } catch (error) {
      if (error instanceof BadRequest) return errorResponse(400, error.message);
      onFailure(`call ${JSON.stringify(id)}`, error);
      return errorResponse(500, 'the site failed; its log has the cause');
    }
  }

  async function sweep() {
    for (const [id, until] of resting) if (until <= now()) resting.delete(id);
    try {
      for (const id of await store.due(name, now())) {
        if (queues.has(id) || resting.has(id)) continue;
        await inTurn(id, (protocol) => protocol.undoIfDue()).catch((error) => {
          resting.set(id, now() + REST_AFTER_FAILURE_MS);
          onFailure(`undoing call ${JSON.stringify(id)}`, error);
        });
      }
    } catch (error) {
      onFailure('looking for expired holds', error);
    }
  }

  /** @type {Promise<void> | undefined} */
  let sweeping;
  const finishSweep = () => (sweeping = undefined);
  const timer =
    sweepEvery > 0 ? setInterval(() => (sweeping ??= sweep().finally(finishSweep)), sweepEvery) : undefined;
  timer?.unref();

  const steps = {
    call: (/** @type {SiteRequest} */ request) => answer(request, answerCall),
    settle: (/** @type {SiteRequest} */ request) => answer(request, answerSettle),
  };
  async function close() {
    clearInterval(timer);
    await Promise.all([sweeping, ...queues.values()]);
  }
  return { name, ...steps, handle: listenerFor(steps, messageBytes), sweep, close };
}

import { parseJson, writeJson } from './json.js';

/** @import { Call, Handlers, Intent, Offer, SiteResponse, Store } from './kit.js' */

/**
 * All that the kit remembers of one call; the C++ kit stores the same. In the state `reserving`,
 * reserve began and may have done any part of its work. In `answered`, it gave no pledge.
 * @typedef {object} CallRecord
 * @property {'unseen'|'reserving'|'answered'|'held'|'committed'|'expired'|'revoked'|'cancelled'} state
 * @property {string} run
 * @property {string} args
 * @property {number} status with `reply`, the answer to the call and to each repeat
 * @property {string} reply
 * @property {string} pledge
 * @property {boolean} instant
 * @property {boolean} revocable
 * @property {number | null} deadline
 * @property {Map<string, `will_${Intent}` | `did_${Intent}` | 'aborted'>} ballots by settlement
 */

/** @typedef {{ name: string, store: Store, handlers: Handlers, now: () => number }} Context */

const END_OF_TIME = Date.parse('9999-12-31T23:59:59.999Z');

export class Refusal extends Error {
  name = 'Refusal';
}

/** @type {(status: number, message: string) => SiteResponse} */
export const errorResponse = (status, message) => ({ status, body: JSON.stringify({ error: message }) });

/** @returns {CallRecord} */
function unseen() {
  const terms = { pledge: '', instant: false, revocable: true, deadline: null };
  return { state: 'unseen', run: '', args: '[]', status: 0, reply: '', ...terms, ballots: new Map() };
}

/** @param {Offer} offer */
function validate(offer) {
  const known = ['value', 'kind', 'ttl', 'revocable', 'pertinent', 'id'];
  if (typeof offer !== 'object' || !Object.keys(offer).every((key) => known.includes(key))) {
    throw new TypeError(`reserve must return null, or an object with only these keys: ${known.join(', ')}`);
  }
  const { kind = 'deferred', ttl = 0, revocable = true, pertinent = [], id = '' } = offer;
  const sound = {
    kind: ['deferred', 'instant', 'plain'].includes(kind),
    ttl: typeof ttl === 'number' && ttl >= 0,
    revocable: typeof revocable === 'boolean',
    pertinent: Array.isArray(pertinent) && pertinent.every((place) => Number.isInteger(place) && place >= 0),
    id: typeof id === 'string',
  };
  for (const [key, ok] of Object.entries(sound))
    if (!ok) throw new TypeError(`the offer's ${key} is not valid`);
}

/**
 * The site protocol for one call. It saves each change before it answers. Its user sees to it that a
 * call has one Protocol at a time. Failures are thrown, and so is a Refusal where a settlement
 * message's answer is no.
 */
export class Protocol {
  #context;
  #id;
  #record;

  /**
   * @param {Context} context
   * @param {string} id
   * @param {string | null | undefined} stored
   */
  constructor(context, id, stored) {
    this.#context = context;
    this.#id = id;
    const saved = stored == null ? null : JSON.parse(stored);
    /** @type {CallRecord} */
    const record = saved ? { ...saved, ballots: new Map(Object.entries(saved.ballots)) } : unseen();
    this.#record = record;
  }

  /**
   * @param {string} run
   * @param {string} args
   * @returns {Promise<SiteResponse>}
   */
  async call(run, args) {
    if (this.#record.state === 'cancelled') return errorResponse(409, 'the call was cancelled');
    if (this.#record.state === 'reserving') await this.undoIfDue();
    if (this.#record.state === 'unseen') {
      await this.#save({ ...unseen(), state: 'reserving', run, args });
      await this.#save(await this.#reserve());
    }
    if (this.#record.args !== args)
      return errorResponse(422, 'this call was first made with other arguments');
    return { status: this.#record.status, body: this.#record.reply };
  }

  /**
   * @param {Intent} intent
   * @param {string} pledge
   * @param {string} settlement
   */
  async vote(intent, pledge, settlement) {
    if (this.#record.pledge !== pledge) throw new Refusal('the call gave no such pledge');
    const ballot = this.#record.ballots.get(settlement);
    if (ballot === `did_${intent}`) return;
    if (ballot === 'aborted') throw new Refusal('the settlement was aborted');
    this.#require(intent === 'commit' ? 'held' : 'committed');
    if (ballot === `will_${intent}`) return;
    if (ballot) throw new Refusal('the settlement has already asked for the opposite');
    if (intent === 'revoke') this.#requireRevocable();
    else if (this.#pastDeadline()) throw new Refusal('the pledge is expired');
    await this.#context.handlers.vote?.(this.#describe(), intent);
    this.#record.ballots.set(settlement, `will_${intent}`);
    await this.#save();
  }

  /**
   * @param {Intent} intent
   * @param {string} settlement
   */
  async finish(intent, settlement) {
    const record = this.#record;
    const ballot = record.ballots.get(settlement);
    if (ballot === `did_${intent}`) return;
    if (ballot !== `will_${intent}`) throw new Refusal('the site has not voted for this in that settlement');
    if (intent === 'commit' && record.state !== 'committed') {
      this.#require('held');
      await this.#context.handlers.commit?.(this.#describe());
      record.state = 'committed';
    } else if (intent === 'revoke' && record.state === 'committed') {
      await this.#undo();
      record.state = 'revoked';
    }
    record.ballots.set(settlement, `did_${intent}`);
    await this.#save();
  }

  /** @param {string} settlement */
  async abort(settlement) {
    const ballot = this.#record.ballots.get(settlement);
    if (ballot?.startsWith('did_')) throw new Refusal('the settlement went ahead');
    if (ballot === 'aborted' || !this.#record.pledge) return;
    this.#record.ballots.set(settlement, 'aborted');
    await this.#save();
  }

  async cancel() {
    const { state, instant } = this.#record;
    if (state === 'cancelled') return;
    if (state === 'committed') {
      if (!instant) throw new Refusal('the pledge was committed by a settlement, and only one can revoke it');
      this.#requireRevocable();
    }
    if (state === 'reserving' || state === 'held' || state === 'committed') await this.#undo();
    await this.#save({ state: 'cancelled' });
  }

  /** Undoes a hold that has run out, or what an interrupted reserve left behind. */
  async undoIfDue() {
    if ((this.#due() ?? Infinity) > this.#context.now()) return;
    await this.#undo();
    await this.#save({ state: this.#record.state === 'held' ? 'expired' : 'unseen' });
  }

  /** @returns {Promise<Partial<CallRecord>>} */
  async #reserve() {
    try {
      const offer = await this.#context.handlers.reserve(this.#describe());
      return offer === null ? { state: 'answered', status: 204 } : this.#accept(offer);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { state: 'answered', status: 409, reply: errorResponse(409, error.message).body };
    }
  }

  /**
   * @param {Offer} offer
   * @returns {Partial<CallRecord>}
   */
  #accept(offer) {
    validate(offer);
    const { value = null, kind = 'deferred', ttl, revocable = true, pertinent } = offer;
    const deadline = ttl === undefined ? null : Math.min(Math.ceil(this.#context.now() + ttl), END_OF_TIME);
    const pledge = {
      id: offer.id || this.#id,
      kind,
      // An instant, unlike ttl_ms, is still true when the reply is repeated.
      deadline: deadline === null ? undefined : new Date(deadline).toISOString(),
      revocable: revocable ? undefined : false,
      pertinent,
    };
    const reply = writeJson(kind === 'plain' ? { value } : { value, pledge });
    // Whatever is stored must be readable when the time comes to undo it.
    if (!('value' in parseJson(reply))) throw new TypeError("JSON cannot hold the offer's value");
    if (kind === 'plain') return { state: 'answered', status: 200, reply };
    const instant = kind === 'instant';
    return {
      state: instant ? 'committed' : 'held',
      status: 200,
      reply,
      pledge: pledge.id,
      instant,
      revocable,
      deadline,
    };
  }

  async #undo() {
    await this.#context.handlers.undo(this.#describe());
  }

  /** @param {CallRecord['state']} state */
  #require(state) {
    if (this.#record.state !== state) throw new Refusal(`the pledge is ${this.#record.state}`);
  }

  #requireRevocable() {
    if (!this.#record.revocable) throw new Refusal('the pledge is not revocable');
    // A deferred pledge's deadline was for committing it.
    if (this.#record.instant && this.#pastDeadline())
      throw new Refusal('the time to revoke the pledge has passed');
  }

  #pastDeadline() {
    return (this.#record.deadline ?? Infinity) <= this.#context.now();
  }

  /** From when the kit must undo it unasked. */
  #due() {
    const { state, ballots, deadline } = this.#record;
    if (state === 'reserving') return 0;
    return state === 'held' && ![...ballots.values()].includes('will_commit') ? deadline : null;
  }

  /** @returns {Call} */
  #describe() {
    const { run, args, state, status, reply } = this.#record;
    const call = { id: this.#id, run, args: parseJson(args), committed: state === 'committed' };
    return status === 200 ? { ...call, value: parseJson(reply).value } : call;
  }

  /** @param {Partial<CallRecord>} [changes] */
  async #save(changes) {
    const record = Object.assign(this.#record, changes);
    const text = JSON.stringify({ ...record, ballots: Object.fromEntries(record.ballots) });
    await this.#context.store.save(this.#context.name, this.#id, text, this.#due());
  }
}

import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import { test } from 'node:test';

import { createSite, ExactNumber, openSqliteStore, Refusal, serve } from 'troth-site-kit';

const ACK = { ack: true };
const nack = (reason) => ({ ack: false, reason });
const fail = (error) => () => {
  throw error;
};

// One site and one call, with a clock that the test moves and a store whose saves it can fail.
function rig(offer = {}, options = {}) {
  const real = openSqliteStore(':memory:');
  const it = {
    now: 1e12,
    offer: offer && { value: 7, ttl: 1000, ...offer },
    hooks: /** @type {any} */ ({}),
    steps: [],
    failures: [],
    savesUntilFailure: -1,
    call: (args = '[1]') => it.site.call({ body: `{"call":"c","run":"r","args":${args}}` }),
    async send(op, settlement = 's1') {
      const body = JSON.stringify({ op, call: 'c', run: 'r', pledge: 'c', settlement });
      return JSON.parse((await it.site.settle({ body })).body);
    },
    expect: async (op, settlement, answer) => assert.deepEqual(await it.send(op, settlement), answer, op),
    pass(time) {
      it.now += time;
      return it.site.sweep();
    },
    site: undefined,
  };
  const step = async (name, call) => {
    await it.hooks[name]?.(call);
    it.steps.push(name);
  };
  const save = async (site, call, record, due) => {
    if (it.savesUntilFailure-- === 0) throw new Error('disk full');
    await real.save(site, call, record, due);
  };
  const onFailure = (_, error) => it.failures.push(error.message);
  it.site = createSite(
    { name: 'S', store: { ...real, save }, sweepEvery: 0, now: () => it.now, onFailure, ...options },
    {
      reserve: (call) => step('reserve', call).then(() => it.offer),
      commit: (call) => step('commit', call),
      undo: (call) => step(call.committed ? 'refund' : 'undo', call),
      vote: () => it.hooks.vote?.(),
    },
  );
  return it;
}

test('repeats at any time act once', async () => {
  const it = rig();
  const body = '{"value":7,"pledge":{"id":"c","kind":"deferred","deadline":"2001-09-09T01:46:41.000Z"}}';
  const life = ['commit_init', 'commit_final', 'revoke_init', 'revoke_final'];
  for (let reached = 1; reached <= life.length; ++reached) {
    assert.deepEqual(await it.call(), { status: 200, body });
    for (const op of life.slice(0, reached)) await it.expect(op, op.split('_')[0], ACK);
    await it.pass(5000);
  }
  assert.deepEqual(it.steps, ['reserve', 'commit', 'refund']);
  assert.equal((await it.call('[2]')).status, 422);
});

test('concurrent repeats and a cancel wait for reserve', async () => {
  const it = rig();
  it.hooks.reserve = async () => {
    await it.site.sweep();
    await new Promise(setImmediate);
  };
  const [first, repeat, cancel, late] = await Promise.all([
    it.call(),
    it.call(),
    it.send('cancel'),
    it.call(),
  ]);
  assert.deepEqual([first.status, repeat, cancel, late.status], [200, first, ACK, 409]);
  assert.deepEqual(it.steps, ['reserve', 'undo']);
});

test('a cancel refuses the call that it overtook, ends an open vote, and spares a commitment', async () => {
  const [early, voted, committed] = [rig(), rig(), rig()];
  await early.expect('cancel', '', ACK);
  assert.equal((await early.call()).status, 409);
  for (const it of [voted, committed]) await it.call().then(() => it.send('commit_init'));
  await voted.expect('cancel', '', ACK);
  await voted.expect('commit_final', 's1', nack('the pledge is cancelled'));
  await committed.send('commit_final');
  assert.match((await committed.send('cancel')).reason, /committed by a settlement/);
  await committed.expect('abort_final', 's1', nack('the settlement went ahead'));
  assert.deepEqual(
    [early.steps, voted.steps, committed.steps],
    [[], ['reserve', 'undo'], ['reserve', 'commit']],
  );
});

test('a vote holds off expiry until its own settlement is aborted', async () => {
  const it = rig();
  await it.call();
  await it.expect('abort_final', '__proto__', ACK);
  await it.expect('commit_init', '__proto__', nack('the settlement was aborted'));
  await it.expect('commit_init', 's2', ACK);
  await it.expect('commit_init', 's3', ACK);
  await it.expect('abort_final', 's2', ACK);
  await it.pass(5000);
  assert.deepEqual(it.steps, ['reserve']);
  await it.expect('abort_final', 's3', ACK);
  await it.expect('commit_init', 's4', nack('the pledge is expired'));
  await it.pass(0);
  await it.expect('cancel', '', ACK);
  assert.deepEqual(it.steps, ['reserve', 'undo']);
});

test('holds expire unasked', { timeout: 60_000 }, async (context) => {
  const it = rig({}, { sweepEvery: 1 });
  const awake = setInterval(() => {}, 1000);
  context.after(() => clearInterval(awake));
  await it.call();
  it.now += 1000;
  await new Promise((resolve) => (it.hooks.undo = resolve));
  await it.site.close();
  await it.expect('commit_init', 's1', nack('the pledge is expired'));
});

test('an instant pledge is revocable until its deadline, unless it says otherwise', async () => {
  const it = rig({ kind: 'instant' });
  await it.call();
  await it.expect('revoke_init', 's1', ACK);
  await it.pass(5000);
  await it.expect('revoke_init', 's2', nack('the time to revoke the pledge has passed'));
  await it.expect('revoke_final', 's1', ACK);
  assert.deepEqual(it.steps, ['reserve', 'refund']);

  const mail = rig({ kind: 'instant', ttl: undefined, revocable: false, pertinent: [0], id: 'm' });
  const { pledge } = JSON.parse((await mail.call()).body);
  assert.deepEqual(pledge, { id: 'm', kind: 'instant', revocable: false, pertinent: [0] });
  await mail.expect('cancel', '', nack('the pledge is not revocable'));
});

test('answers without a pledge are remembered and have nothing to undo', async () => {
  const sites = [rig({ kind: 'plain' }), rig(null), rig()];
  sites[2].hooks.reserve = fail(new Refusal('full'));
  const answers = [
    { status: 200, body: '{"value":7}' },
    { status: 204, body: '' },
    { status: 409, body: '{"error":"full"}' },
  ];
  for (const [index, it] of sites.entries()) {
    assert.deepEqual(await it.call(), answers[index]);
    Object.assign(it, { offer: {}, hooks: {}, steps: [] });
    assert.deepEqual(await it.call(), answers[index]);
    await it.expect('commit_init', 's1', nack('the call gave no such pledge'));
    await it.expect('cancel', '', ACK);
    assert.deepEqual(it.steps, []);
  }
});

test('a reserve that was not recorded is undone before it is tried again', async () => {
  const it = rig();
  it.savesUntilFailure = 1;
  const offers = [
    {},
    undefined,
    { price: 3 },
    { ttl: '1s' },
    { kind: 'now' },
    { value: NaN },
    { value: () => 1 },
  ];
  for (it.offer of /** @type {any[]} */ (offers)) assert.equal((await it.call()).status, 500);
  await it.site.sweep();
  assert.deepEqual(
    it.steps,
    offers.flatMap(() => ['reserve', 'undo']),
  );
  assert.equal(it.failures[0], 'disk full');
  it.offer = { value: 1, ttl: Infinity };
  assert.match((await it.call()).body, /"deadline":"9999-/);
});

test('refused and failed steps can be retried', async () => {
  const it = rig();
  await it.call();
  it.hooks = { vote: fail(new Refusal('no')) };
  await it.expect('commit_init', 's1', nack('no'));
  it.hooks = { commit: fail(new Refusal('not now')) };
  await it.expect('commit_init', 's2', ACK);
  await it.expect('commit_final', 's2', nack('not now'));
  it.hooks = {};
  await it.expect('commit_final', 's2', ACK);

  const expiring = rig();
  await expiring.call();
  expiring.hooks = { undo: fail(new Error('down')) };
  await expiring.pass(1000);
  await expiring.pass(1000);
  expiring.hooks = {};
  await expiring.pass(10_000);
  assert.deepEqual([expiring.failures, expiring.steps], [['down'], ['reserve', 'undo']]);
});

test('numbers keep their digits, and text stays text', async () => {
  const args = '[123456789012345678901234567890,0.10,1e400,-0,2.5,"\\" 0.10 [",{"__proto__":{"text":1.0}}]';
  const it = rig();
  const seen = [];
  it.hooks.reserve = (call) => (it.offer.value = /** @type {any} */ ([call.args, 2n ** 64n]));
  it.hooks.undo = (call) => seen.push(call.args, call.value[0]);
  assert.ok((await it.call(args)).body.startsWith(`{"value":[${args},18446744073709551616],`));
  await it.send('cancel');
  assert.deepEqual(seen[0], seen[1]);
  assert.deepEqual([seen[0][1], seen[0][4]], [new ExactNumber('0.10'), 2.5]);
  assert.equal(seen[0][1] + 1, 1.1);
  for (const place of [0, 2]) assert.throws(() => seen[0][place] + 1, RangeError);
  assert.throws(() => new ExactNumber('1,"x":2'));
  assert.equal((await rig().call(JSON.stringify(['\n'.repeat(2e6)]))).status, 200);
});

test('bad requests change nothing', async () => {
  const it = rig();
  for (const body of [
    '',
    'null',
    '{"call":7}',
    '{"call":"c","run":"r","args":{}}',
    Buffer.from([34, 255, 34]),
  ]) {
    assert.equal((await it.site.call({ body })).status, 400);
  }
  assert.equal((await it.call('['.repeat(1e5) + ']'.repeat(1e5))).status, 400);
  assert.equal((await it.site.settle({ body: '{"op":"commit","call":"c"}' })).status, 400);
  assert.deepEqual(it.steps, []);
});

test('only signed requests get through', async () => {
  const it = rig({}, { secret: `whsec_${btoa('key of the test')}` });
  const body = '{"call":"c","run":"r","args":[]}';
  const sign = (time, text = body, key = 'key of the test') => ({
    'webhook-id': 'm',
    'webhook-timestamp': String(time),
    'webhook-signature': `v1,b2xk v1,${createHmac('sha256', key).update(`m.${time}.${text}`).digest('base64')}`,
  });
  for (const headers of [
    {},
    sign(1e9, '{}'),
    sign(1e9 - 301),
    sign(1e9 + 301),
    sign('soon'),
    sign(1e9, body, 'a'),
  ]) {
    assert.equal((await it.site.call({ body, headers })).status, 401);
  }
  assert.deepEqual(it.steps, []);
  assert.equal((await it.site.call({ body, headers: sign(1e9) })).status, 200);
  assert.throws(() => rig({}, { secret: undefined }), /whsec_/);
});

test('serve routes by name, and refuses a taken port', async (context) => {
  const { server, port } = await serve([rig().site], { port: 0 });
  context.after(() => server.close().closeAllConnections());
  const status = async (path, body) =>
    (await fetch(`http://127.0.0.1:${port}${path}`, body && { method: 'POST', body })).status;
  assert.equal(await status('/S/settle?x=1', '{"op":"cancel","call":"c"}'), 200);
  assert.equal(await status('/S', '{"call":"c","run":"r","args":[]}'), 409);
  assert.equal(await status('/T', '{}'), 404);
  assert.equal(await status('/S'), 405);
  await assert.rejects(serve([], { port }), /EADDRINUSE/);
});

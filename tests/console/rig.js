// A real `troth serve`, sites for it to call, and Chromium.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';

import { chromium } from 'playwright-core';

export const MARKUP = '<img src=x onerror=alert(1)><b>bold</b>';
export const TOKENS = { admin: 'a'.repeat(32), read: 'r'.repeat(32) };

// Each site's value, as JSON text, and its kind of pledge. Stubborn refuses every final.
const SITES = {
  Cheap: ['{"price": 90}', 'deferred'],
  Dear: ['{"price": 140}', 'instant'],
  Stubborn: [`{"note": ${JSON.stringify(MARKUP)}, "serial": 18446744073709551617}`, 'deferred'],
};

// An ordinary HTTP service that takes one call at a time, and none twice.
const onceSite = (port) => `[sites.Once]
protocol = "http"
url = "http://127.0.0.1:${port}/Once"
idempotent = false
concurrency = 1
call = { path = "/do" }
undo = { path = "/undo" }
`;

async function startSites(heard, gate) {
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const site = request.url.split('/')[1];
    if (site === 'Once') return void gate.opened.then(() => response.end());
    const { call, op = 'call' } = JSON.parse(body);
    heard.push({ site, op, call, body });
    const [value, kind] = SITES[site];
    const refuses = site === 'Stubborn' && op === 'commit_final';
    const answer = JSON.stringify(refuses ? { ack: false, reason: MARKUP } : { ack: true });
    response.end(
      op === 'call' ? `{"value": ${value}, "pledge": {"id": "p-${call}", "kind": "${kind}"}}` : answer,
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

async function startTroth(folder, sitesPort) {
  const tokens = Object.keys(TOKENS).map(
    (role) => `[server.tokens.${role}-user]\nrole = "${role}"\nsecret = "\${${role}}"\n`,
  );
  await writeFile(join(folder, 'troth.toml'), tokens.join('') + onceSite(sitesPort));
  const sites = Object.keys(SITES).map((site) => `--site=${site}=http://127.0.0.1:${sitesPort}/${site}`);
  const child = spawn(
    resolve(process.env.TROTH ?? 'build/troth'),
    ['serve', '--listen=127.0.0.1:0', ...sites],
    {
      cwd: folder,
      env: { ...process.env, ...TOKENS },
      stdio: ['ignore', 'ignore', 'pipe'],
    },
  );
  process.on('exit', () => child.kill());
  const log = [];
  const url = await new Promise((found, failed) => {
    child.on('close', () => failed(new Error(`troth serve ended:\n${log.join('\n')}`)));
    createInterface(child.stderr).on('line', (line) => {
      log.push(line);
      if (line.includes('listening on ')) found(line.split('listening on ')[1]);
    });
  });
  return { child, url };
}

export async function startRig() {
  const heard = [];
  const folder = await mkdtemp(join(tmpdir(), 'troth-console-'));
  const gate = { opened: Promise.resolve() };
  const sites = await startSites(heard, gate);
  const { child, url } = await startTroth(folder, /** @type {any} */ (sites.address()).port);
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: ['--disable-gpu', '--disable-quic'],
  });

  async function api(method, path, body) {
    const response = await fetch(`${url}/v1/${path}`, {
      method,
      body,
      headers: { Authorization: `Bearer ${TOKENS.admin}` },
    });
    assert.ok(response.ok, await response.clone().text());
    return response.json();
  }

  return {
    url,
    heard,
    api,
    /** Holds back the answers of Once until the function that it gives is called. */
    holdOnce() {
      let open;
      gate.opened = new Promise((opened) => (open = opened));
      return open;
    },
    /** Deploys a program, and gives the id of a run of it. */
    async run(name, source, query = '') {
      await api('PUT', `programs/${name}`, source);
      return (await api('POST', `programs/${name}/runs${query}`, '{}')).id;
    },
    /** A tab of its own, whose test fails on any error in the browser's console but the `expected` ones. */
    async open(test, address, { token = TOKENS.admin, width = 1366, expected = /^$/ } = {}) {
      const context = await browser.newContext({ viewport: { width, height: 800 } });
      context.setDefaultTimeout(60_000);
      if (token)
        await context.addInitScript((secret) => sessionStorage.setItem('troth.token', secret), token);
      const page = await context.newPage();
      const faults = [];
      page.on(
        'console',
        (message) =>
          message.type() === 'error' && !expected.test(message.text()) && faults.push(message.text()),
      );
      page.on('pageerror', (error) => faults.push(error.stack));
      page.on(
        'request',
        (request) => request.url().includes(url) || faults.push(`a request for ${request.url()}`),
      );
      test.after(async () => {
        await context.close();
        assert.deepEqual(faults, []);
      });
      await page.goto(`${url}/#/${address}`);
      return page;
    },
    async stop() {
      await browser.close();
      child.kill();
      await once(child, 'close');
      sites.close();
      await rm(folder, { recursive: true });
    },
  };
}

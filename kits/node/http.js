import { once } from 'node:events';
import { createServer } from 'node:http';

import { errorResponse } from './protocol.js';

/** @import { IncomingMessage, ServerResponse } from 'node:http' */
/** @import { Site, SiteResponse } from './kit.js' */

// Troth keeps many connections open, and opens them in bursts.
const IDLE_MS = 120_000;
const BACKLOG = 4096;

/** @param {IncomingMessage} request */
const pathOf = (request) => (request.url ?? '').split('?')[0];

/** @type {(response: ServerResponse, answer: SiteResponse) => void} */
function send(response, { status, body }) {
  response.statusCode = status;
  if (body) response.setHeader('Content-Type', 'application/json');
  response.end(body);
}

/** @type {(site: Pick<Site, 'call' | 'settle'>, messageBytes: number) => Site['handle']} */
export const listenerFor = (site, messageBytes) => async (request, response) => {
  if (request.method !== 'POST') {
    response.setHeader('Allow', 'POST');
    return send(response, errorResponse(405, 'a site takes only POST'));
  }
  const chunks = [];
  let size = 0;
  try {
    for await (const chunk of request) {
      // Enough is kept for the site to see that it is too long.
      if (size <= messageBytes) chunks.push(chunk);
      size += chunk.length;
    }
  } catch {
    return; // the caller hung up
  }
  const step = pathOf(request).endsWith('/settle') ? site.settle : site.call;
  send(response, await step({ body: Buffer.concat(chunks), headers: request.headers }));
};

/** @type {typeof import('./kit.js').serve} */
export async function serve(sites, { port, host = '127.0.0.1' }) {
  const byPath = new Map(sites.map((site) => [`/${site.name}`, site]));
  if (byPath.size < sites.length) throw new TypeError('two sites have the same name');
  const server = createServer({ keepAliveTimeout: IDLE_MS }, (request, response) => {
    const site = byPath.get(pathOf(request).replace(/\/settle$/, ''));
    if (site) site.handle(request, response);
    else send(response, errorResponse(404, 'there is no such site'));
  });
  await once(server.listen({ port, host, backlog: BACKLOG }), 'listening');
  return { server, port: /** @type {import('node:net').AddressInfo} */ (server.address()).port };
}

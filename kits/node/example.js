// A theatre with ten seats. It keeps them in memory, where a real site would use its database.
//
//   node example.js PORT DATABASE

import { createSite, ExactNumber, openSqliteStore, Refusal, serve } from 'troth-site-kit';

const [port, database] = process.argv.slice(2);
const secret = process.env.THEATRE_SECRET;

/** @type {Map<string, 'held' | 'sold'>} by call */
const seats = new Map();

const site = createSite(
  { name: 'Theatre', store: openSqliteStore(database), ...(secret !== undefined && { secret }) },
  {
    reserve({ id, args: [guest] }) {
      if (typeof guest !== 'string') throw new Refusal('argument 1 must be a string');
      if (seats.size === 10) throw new Refusal('sold out');
      seats.set(id, 'held');
      return { value: { price: new ExactNumber('49.90'), guest }, ttl: 60_000 };
    },
    commit: ({ id }) => seats.set(id, 'sold'),
    undo: ({ id }) => seats.delete(id),
  },
);

const listening = await serve([site], { port: Number(port) });
console.log(`http://127.0.0.1:${listening.port}/Theatre`);

import assert from 'node:assert/strict';
import { test } from 'node:test';

import { parseAnswer, spaced } from '../../http/console/lib/json.js';

const AWKWARD = [
  '9007199254740993',
  '0.10',
  '-1E+400',
  'null',
  '"a\\"],\\\\"',
  '[]',
  '{"2":1,"1":{"value":[1.0,{}]},"__proto__":0}',
];

test("users' values stay text, wherever they are in an answer", () => {
  for (const value of AWKWARD) {
    const answer =
      `{"name":"value","reason":"\\"args\\":1",` +
      `"entries":[{"entry":7,"value":${value}}],"result":${value}}\n`;
    assert.deepEqual(parseAnswer(answer), {
      name: 'value',
      reason: '"args":1',
      entries: [{ entry: 7, value }],
      result: value,
    });
  }
});

test('spacing changes nothing but white space', () => {
  for (const value of AWKWARD) {
    for (const indented of [false, true]) assert.equal(spaced(value, { indented }).replace(/\s/g, ''), value);
  }
  assert.equal(
    spaced('{"a":[1,{}],"b c":[]}\n', { indented: true }),
    '{\n  "a": [\n    1,\n    {}\n  ],\n  "b c": []\n}',
  );
  assert.equal(spaced('[1,2,3,4]', { most: 5 }), '[1, 2…');
});

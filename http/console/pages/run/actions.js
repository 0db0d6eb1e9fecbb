// What an operator can do to a run and its stuck pledges. Each asks first.

import { idempotencyKey, send } from '../../lib/api.js';
import { h } from '../../lib/dom.js';
import { needs } from '../../lib/session.js';
import { confirm, jsonField } from '../../ui/dialog.js';
import { button, choice, field, toast } from '../../ui/parts.js';

const COMMANDS = {
  pause: {
    verb: 'Pause run',
    text: 'It holds still until it is resumed. The deadlines of its pledges keep running.',
    done: 'Paused',
  },
  resume: { verb: 'Resume run', text: 'It goes on from where it stands.', done: 'Resumed' },
  cancel: {
    verb: 'Cancel run',
    text: 'It ends with no result. Its pledges are released, or revoked if possible. This cannot be undone.',
    done: 'Cancelled',
  },
};

export class Actions {
  /** @param {string} run @param {() => void} changed */
  constructor(run, changed) {
    this.run = run;
    /** @param {string[]} path @param {import('../../lib/api.js').Options} options @param {string} done */
    this.post = async (path, options, done) => {
      await send('POST', path, options);
      toast(done);
      changed();
    };
  }

  /** @param {string} label @param {keyof typeof COMMANDS} name */
  #command(label, name) {
    const { verb, text, done } = COMMANDS[name];
    const danger = name === 'cancel';
    const act = () => this.post(['runs', this.run, name], {}, done);
    const ask = () => confirm({ title: `${label} this run?`, text, verb, danger, act });
    // Pause and Resume take each other's place, and so each other's focus.
    const key = danger ? 'cancel' : 'pause';
    return button(label, ask, { class: danger && 'danger', 'data-key': key, ...needs('run') });
  }

  /** @param {string[]} awaited */
  #askForSignal(awaited) {
    const key = idempotencyKey();
    const name = h('input', {
      name: 'name',
      required: true,
      value: awaited[0],
      list: 'awaited',
      autocomplete: 'off',
    });
    confirm({
      title: 'Send a signal',
      text: ['It is queued until the run reads it with ', h('code', {}, 'Receive'), '.'],
      fields: [
        field('Name', name),
        h(
          'datalist',
          { id: 'awaited' },
          awaited.map((value) => h('option', { value })),
        ),
        jsonField('Value', 'value', 'true'),
      ],
      verb: 'Send',
      act: (values) =>
        this.post(['runs', this.run, 'signals', values.name], { body: values.value, key }, 'Signal sent'),
    });
  }

  /** @param {Run} run @param {string[]} awaited */
  forRun(run, awaited) {
    const style = awaited.length > 0 && 'primary';
    return [
      run.status === 'running' && [
        button('Send signal', () => this.#askForSignal(awaited), { class: style, ...needs('run') }),
        run.paused ? this.#command('Resume', 'resume') : this.#command('Pause', 'pause'),
      ],
      (run.status === 'running' || run.status === 'settling') && this.#command('Cancel', 'cancel'),
    ];
  }

  /** @param {Pledge} pledge a stuck one */
  forPledge({ site, call }) {
    /** @param {string} verb @param {string} done */
    const submit = (verb, done) => (/** @type {Record<string, string>} */ values) =>
      this.post(['pledges', call, verb], { body: JSON.stringify(values) }, done);
    const note = (/** @type {boolean} */ required) =>
      field(
        'Note',
        h('input', { name: 'note', required, autocomplete: 'off' }),
        "It goes into the audit with your token's name.",
      );
    const retry = () =>
      confirm({
        title: `Retry ${site}'s pledge?`,
        text: `Troth asks ${site} again for what it refused.`,
        fields: note(false),
        verb: 'Retry pledge',
        act: submit('retry', `${site} is being asked again`),
      });
    const resolve = () => {
      const state = choice('state', [['', 'Choose…'], ['committed'], ['revoked'], ['released']]);
      state.required = true;
      confirm({
        title: `Resolve ${site}'s pledge?`,
        text: `Record how it was settled outside Troth. ${site} is not told, and this cannot be undone.`,
        fields: [field('It ended as', state), note(true)],
        verb: 'Resolve pledge',
        act: submit('resolve', 'Resolved'),
      });
    };
    return [
      button('Retry', retry, { 'data-key': `retry ${call}`, ...needs('admin') }),
      button('Resolve', resolve, { 'data-key': `resolve ${call}`, ...needs('admin') }),
    ];
  }
}

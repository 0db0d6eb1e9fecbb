// Turns automata into lanes that read at a glance. The compiler gives each nested expression a clone
// named like `_3`. One that only computes goes into the label that uses it; one that calls a site or
// chooses is drawn in its user's lane, as an argument.

import { shortened } from '../lib/format.js';

const LONGEST_LABEL = 64;
const NAME_OR_STRING = /"(?:[^"\\]|\\.)*"|\.?[\p{L}\p{N}_']+/gu;
const INFIX = /^(?:"(?:[^"\\]|\\.)*"|[^\s(]+) ([-+*/%:=<>&|]+) /;
const QUOTED_KEY = /(?<=\{\. |, )"(\w+)"(?= = )/g;
const BUILT_INS_WORTH_A_STEP = /^(timer|Rtimer|Rwait|Receive|Commit|Revoke|Ift|Iff)\(/;
const CHAINING = ['+', '-', '*', '&&', '||'];
const TERMS = ['value', 'call', 'stop'];
const BOOKKEEPING = ['bind', 'close', 'leave'];

/** @param {Edge} edge */
const variableOf = (edge) => edge.label.slice('open('.length, -1);

/** @param {Edge} edge */
function onlyComputes(edge) {
  return edge.kind === 'value' || (edge.built_in && !BUILT_INS_WORTH_A_STEP.test(edge.label));
}

/** @param {Edge} edge @returns {Step['look']} */
function lookOf(edge) {
  if (edge.site !== null) return 'site';
  return TERMS.includes(edge.kind) || edge.kind === 'test' ? 'term' : 'note';
}

/** Merges the two ends of each plain line that offers no choice. @param {Lane} lane */
function contract(lane) {
  /** @type {Map<string, {name: string, in: number, out: number}>} */
  const states = new Map();
  const find = (/** @type {string} */ name) => {
    let state = states.get(name) ?? { name, in: 0, out: 0 };
    for (let next; (next = states.get(state.name)) && next !== state;) state = next;
    states.set(name, state);
    return state;
  };
  for (const step of lane.steps) {
    find(step.from).out++;
    find(step.to).in++;
  }
  const kept = lane.steps.filter((step) => {
    const [from, to] = [find(step.from), find(step.to)];
    if (step.label !== '' || from === to || (from.out > 1 && to.in > 1)) return true;
    from.in += to.in - 1;
    from.out += to.out - 1;
    states.set(to.name, from);
    return false;
  });
  const steps = kept.map((step) => ({ ...step, from: find(step.from).name, to: find(step.to).name }));
  return { ...lane, begin: find(lane.begin).name, end: find(lane.end).name, steps };
}

/** `open(a)` then `open(b)` becomes `open(a, b)`. @param {Lane} lane */
function joinOpens(lane) {
  const degree = new Map();
  for (const step of lane.steps) {
    for (const state of [step.from, step.to]) degree.set(state, (degree.get(state) ?? 0) + 1);
  }
  /** @type {Step[]} */
  const steps = [];
  for (const step of lane.steps) {
    const last = steps.at(-1);
    const follows = last?.edge.kind === 'open' && last.to === step.from && degree.get(step.from) === 2;
    if (
      follows &&
      step.edge.kind === 'open' &&
      last.label.startsWith('open(') &&
      step.label.startsWith('open(')
    ) {
      last.label = `${shortened(`${last.label.slice(0, -1)}, ${variableOf(step.edge)}`, LONGEST_LABEL)})`;
      last.to = step.to;
    } else {
      steps.push(step);
    }
  }
  return { ...lane, steps };
}

class Folding {
  /** @param {Automaton[]} automata @param {boolean} folded */
  constructor(automata, folded) {
    this.folded = folded;
    this.automata = new Map(automata.map((automaton) => [automaton.id, automaton]));
    /** What stands for each helper's variable. @type {Map<string, string>} */
    this.texts = new Map();
    /** The outermost operator of each that has one. @type {Map<string, string | undefined>} */
    this.operators = new Map();
    /** The helpers that need no step of their own. @type {Set<Automaton>} */
    this.silent = new Set();
    /** @type {Map<number | null, string>} */
    this.variables = new Map();
    // A helper's edges come before the edge that opens it, and that before any that reads it.
    for (const edge of automata.flatMap((automaton) => automaton.edges).sort((a, b) => a.id - b.id)) {
      if (edge.kind === 'open') this.variables.set(edge.automaton, variableOf(edge));
      const helper = this.helperOf(edge);
      if (helper) this.texts.set(variableOf(edge), this.summarize(variableOf(edge), helper));
    }
  }

  /** @param {Edge} edge */
  helperOf(edge) {
    const opened = this.folded && edge.kind === 'open' ? this.automata.get(edge.automaton ?? -1) : undefined;
    return opened?.name === null ? opened : undefined;
  }

  /** @param {string} label */
  expand(label) {
    const operator = INFIX.exec(label)?.[1];
    const text = label.replace(QUOTED_KEY, '$1').replace(NAME_OR_STRING, (word, at) => {
      const inner = this.operators.get(word);
      const chains = at === 0 && inner === operator && CHAINING.includes(operator ?? '');
      const needsBrackets = inner && !chains && (operator || label[at + word.length] === '.');
      return needsBrackets ? `(${this.texts.get(word)})` : (this.texts.get(word) ?? word);
    });
    return shortened(text, LONGEST_LABEL);
  }

  /** @param {string} variable @param {Automaton} helper */
  summarize(variable, helper) {
    const shown = helper.edges.filter((edge) => !this.helperOf(edge) && !BOOKKEEPING.includes(edge.kind));
    if (shown.length !== 1) return '…';
    const [{ label }] = shown;
    this.operators.set(variable, INFIX.exec(label)?.[1]);
    if (!onlyComputes(shown[0])) return this.expand(label.replace(/\(.+\)$/, '(…)'));
    this.silent.add(helper);
    return this.expand(label);
  }

  /**
   * The helpers that must be drawn for this one: itself, or those that it uses.
   * @param {Automaton} helper
   * @returns {Automaton[]}
   */
  branchesOf(helper) {
    if (!this.silent.has(helper)) return [helper];
    return helper.edges.flatMap((edge) => {
      const inner = this.helperOf(edge);
      return inner ? this.branchesOf(inner) : [];
    });
  }

  /** @param {Edge} edge */
  labelOf(edge) {
    if (!this.folded) return edge.label;
    const unsaid = BOOKKEEPING.includes(edge.kind) || edge.kind === 'otherwise' || edge.label === '>>';
    return unsaid ? '' : this.expand(edge.label);
  }

  /**
   * Recurses as deep as the source nests, which the compiler limits.
   * @param {Automaton} automaton @param {string} begin @param {string} end
   * @param {Step[]} steps @param {Edge} [opener]
   */
  addSteps(automaton, begin, end, steps, opener) {
    const state = (/** @type {number} */ node) =>
      node === automaton.begin ? begin : node === automaton.end ? end : String(node);
    /** @type {Map<number, Edge[]>} */
    const leaving = new Map();
    for (const edge of automaton.edges) leaving.get(edge.from)?.push(edge) ?? leaving.set(edge.from, [edge]);
    /**
     * Helpers that open one after another run side by side.
     * @type {{from: number, branches: Automaton[]} | null}
     */
    let group = null;
    for (const [index, edge] of automaton.edges.entries()) {
      const helper = this.helperOf(edge);
      const to = state(edge.to);
      if (!helper) {
        steps.push({
          from: state(edge.from),
          to,
          label: this.labelOf(edge),
          look: lookOf(edge),
          edge,
          opener,
        });
        const first = edge.alternative === null ? undefined : leaving.get(edge.alternative)?.[0];
        const label = edge.kind === 'otherwise' ? 'otherwise' : 'else';
        if (first)
          steps.push({ from: to, to: state(first.from), label, look: 'note', edge: first, elseOf: edge });
        continue;
      }
      group ??= { from: edge.from, branches: [] };
      for (const branch of this.branchesOf(helper)) group.branches.push(branch);
      const next = automaton.edges[index + 1];
      if (next?.from === edge.to && leaving.get(edge.to)?.length === 1 && this.helperOf(next)) continue;
      const fork = `fork ${edge.id}`;
      steps.push({
        from: state(group.from),
        to: group.branches.length > 0 ? fork : to,
        label: '',
        look: 'note',
        edge,
      });
      for (const branch of group.branches) this.addSteps(branch, fork, to, steps, edge);
      group = null;
    }
  }

  /** @param {Automaton} automaton @returns {Lane} */
  laneOf(automaton) {
    const title = automaton.name ?? this.variables.get(automaton.id) ?? 'lambda';
    /** @type {Lane} */
    const lane = { automaton, title, begin: 'begin', end: 'end', steps: [] };
    this.addSteps(automaton, lane.begin, lane.end, lane.steps);
    return this.folded ? joinOpens(contract(lane)) : lane;
  }
}

/**
 * The goal, then the variables, then the functions.
 * @param {Automaton[]} automata @param {boolean} folded if false, each automaton is drawn edge for edge
 */
export function lanesOf(automata, folded) {
  const folding = new Folding(automata, folded);
  const drawn = automata.filter((one) => !folded || one.kind !== 'clone' || one.name !== null);
  return ['goal', 'clone', 'function'].flatMap((kind) =>
    drawn.filter((automaton) => automaton.kind === kind).map((automaton) => folding.laneOf(automaton)),
  );
}

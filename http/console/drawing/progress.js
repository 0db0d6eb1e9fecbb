// What a run's trace says of each step of a drawing.

/** From the least to the most prominent. */
export const PHASES = /** @type {const} */ ([
  'unreached',
  'pruned',
  'halted',
  'unkept',
  'crossed',
  'waiting',
  'critical',
]);
/** @typedef {typeof PHASES[number]} Phase */

export class Progress {
  /** @param {Trace} trace @param {Pledge[]} pledges */
  constructor(trace, pledges) {
    this.edges = new Map(trace.edges.map((edge) => [edge.edge, edge]));
    this.clones = new Map(trace.clones.map((clones) => [clones.automaton, clones]));
    this.critical = trace.critical_path && new Set(trace.critical_path);
    this.pledges = new Map(pledges.map((pledge) => [pledge.call, pledge]));
  }

  /** @param {Step} step @returns {EdgeTrace} */
  countsOf(step) {
    const counts = step.elseOf ? undefined : this.edges.get(step.edge.id);
    return counts ?? { edge: step.edge.id, crossed: 0, pruned: 0, waiting: 0, calls: [] };
  }

  /** @param {Step} step @returns {Phase} */
  phaseOf(step) {
    const counts = this.edges.get(step.edge.id);
    if (!counts || (step.elseOf && !this.edges.get(step.elseOf.id)?.crossed)) return 'unreached';
    if (this.critical?.has(step.edge.id)) return 'critical';
    if (counts.waiting > 0 && !step.elseOf) return 'waiting';
    if (counts.crossed === 0 && !step.elseOf) return counts.pruned > 0 ? 'pruned' : 'halted';
    return this.critical ? 'unkept' : 'crossed';
  }

  /** The phase of the line that goes on from a step. @param {Step} step @returns {Phase} */
  phaseBeyond(step) {
    const phase = this.phaseOf(step);
    if (!['waiting', 'pruned', 'halted'].includes(phase)) return phase;
    return this.countsOf(step).crossed > 0 ? 'crossed' : 'unreached';
  }

  /** @param {Step} step */
  pledgesOf(step) {
    return this.countsOf(step).calls.flatMap((call) => this.pledges.get(call) ?? []);
  }
}

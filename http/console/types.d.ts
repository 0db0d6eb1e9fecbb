// What the API answers, as far as the console reads it. /openapi.json has all of it.

/** A user's value, still as JSON text, so that its numbers keep every digit. */
type JsonText = string;

type Role = 'read' | 'run' | 'admin';

interface Caller {
  name: string;
  role: Role;
  authenticated: boolean;
}

interface RunSummary {
  id: string;
  program: string;
  version: number;
  status: string;
  result: JsonText;
  error: string | null;
  cleanup_pending: number;
  needs_attention: boolean;
  paused: boolean;
  parent: string | null;
  created_at: string;
  updated_at: string;
}

interface Run extends RunSummary {
  pledges: Pledge[];
}

interface Pledge {
  site: string;
  call: string;
  id: string | null;
  kind: string;
  state: string;
  reason: string;
  source: string;
  deadline: string | null;
}

interface AuditedPledge extends Pledge {
  run: string;
  time: string;
  args: JsonText;
  value: JsonText;
  history: Entry[];
}

/** Which members it has depends on its type. */
interface Entry {
  entry: number;
  time: string;
  type: string;
  call?: string;
  site?: string;
  args?: JsonText;
  value?: JsonText;
  source?: string;
  op?: string;
  settlement?: string | null;
  ack?: boolean;
  reason?: string;
  attempt?: number;
  state?: string;
  status?: string;
  error?: string | null;
  due?: string;
  name?: string;
  by?: string;
  note?: string;
  text?: string;
}

interface ProgramVersion {
  name: string;
  version: number;
  created_at: string;
}

interface Diagnostic {
  severity: 'error' | 'warning';
  line: number;
  column: number;
  message: string;
}

interface Edge {
  id: number;
  kind: string;
  from: number;
  to: number;
  alternative: number | null;
  label: string;
  source: string;
  automaton: number | null;
  site: string | null;
  built_in: boolean;
}

interface Automaton {
  id: number;
  kind: 'goal' | 'clone' | 'function';
  name: string | null;
  source: string;
  begin: number;
  end: number;
  edges: Edge[];
}

interface Automata {
  files: { name: string; text: string }[];
  automata: Automaton[];
}

interface EdgeTrace {
  edge: number;
  crossed: number;
  pruned: number;
  waiting: number;
  calls: string[];
}

interface Trace {
  entries: number;
  complete: boolean;
  edges: EdgeTrace[];
  clones: { automaton: number; opened: number; open: number }[];
  critical_path: number[] | null;
  awaited_signals: string[];
  next_timer: string | null;
}

// The console's own.

type Child = Node | string | number | false | null | undefined | Child[];
type Query = Record<string, string | number | boolean | null | undefined>;

/** What a page is given. `signal` aborts when the user leaves it. */
interface Visit {
  main: HTMLElement;
  parameters: string[];
  query: Record<string, string>;
  signal: AbortSignal;
}

/** One edge of a drawing, between two states. With no label it is a plain line. */
interface Step {
  from: string;
  to: string;
  label: string;
  look: 'site' | 'term' | 'note';
  edge: Edge;
  /** For an else-branch, its test. It has no edge of its own, so `edge` is the first that follows it. */
  elseOf?: Edge;
  /** If it belongs to an argument: the last of the edges that open that and the other arguments. */
  opener?: Edge;
}

/** An automaton as it is drawn. */
interface Lane {
  automaton: Automaton;
  title: string;
  begin: string;
  end: string;
  steps: Step[];
}

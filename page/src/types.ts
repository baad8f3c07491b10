// What passes between the page, its worker and rfix/_page/view.py.

export type State = "fixed" | "right" | "left";
export type Qso = [
  line: number,
  utc: string,
  call: string,
  band: string,
  before: string,
  after: string,
  outcome: string,
  state: State,
  khz: number,
];

export interface Message {
  place: string;
  text: string;
  isNote: boolean;
}

export interface Download {
  path: string;
  label: string;
}

export interface Contest {
  title: string;
  about: string[];
  logs: string[];
  verdict: string;
  tone: "good" | "mixed" | "bad";
  messages: Message[];
  nearMatches: Message[];
  downloads: Download[];
  bands: string[];
  unit: string;
  qsos: Qso[];
  check?: { verdict: string; messages: Message[] };
  score?: { verdict: string; table: string; messages: Message[] };
}

export interface View {
  summary: string;
  detail: string;
  contests: Contest[];
  downloads: Download[];
  others: { file: string; what: string; remark: string }[];
}

export type Bytes = Uint8Array<ArrayBuffer>;

export interface Job {
  files: Map<string, Blob>;
  power: string;
  followsClock: boolean;
}

export interface Outcome {
  view: View | { error: string };
  downloads: Map<string, Bytes>;
}

export type ToWorker = { assets: Record<string, string> } | { job: Job };
export type FromWorker =
  | { ready: true }
  | { progress: string }
  | { outcome: Outcome }
  | { failure: string; hasStarted: boolean };

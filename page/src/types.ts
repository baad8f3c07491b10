// What passes between the page, its worker and rfix/_page.

export type State = "fixed" | "right" | "left";
export interface Qso {
  place: string;
  utc: string;
  call: string;
  band: string;
  before: string;
  after: string;
  outcome: string;
  state: State;
  khz: number; // to plot; 0 if there is none
}

export interface Message {
  place: string;
  text: string;
  isNote: boolean;
}

export interface Download {
  path: string;
  label: string;
}

export type Action = "follow" | "attention" | "files";

export interface Step {
  text: string;
  download?: Download;
  action?: Action;
}

/** A row of the table. */
export interface Contest {
  date: string;
  name: string;
  station: string;
  qsos: number;
  fixed: number;
  left: number;
  missing: number;
  verdict: string;
  needsAttention: boolean;
  needsClock: boolean;
  files: string[];
  downloads: Download[];
}

export interface Finding {
  verdict: string;
  table: string;
  messages: Message[];
}

/** What a row opens into. */
export interface Details {
  messages: Message[];
  nearMatches: Message[];
  gaveWay: Message[];
  bands: string[];
  qsos: Qso[];
  check?: Finding;
  score?: Finding;
}

export interface Overview {
  steps: Step[];
  downloads: Download[];
  names: Record<string, string>; // what each download is saved as, by its path
  contests: Contest[];
  messages: Message[];
  others: { file: string; remark: string; isTrouble: boolean }[];
}

export interface Failure {
  error: string;
}

export type Bytes = Uint8Array<ArrayBuffer>;

export interface Kept {
  bytes: Bytes;
  modified: number; // seconds since 1970
}

export interface Job {
  files: Map<string, Kept>;
  power: string;
  followsClock: boolean;
}

export interface Outcome {
  overview: Overview | Failure;
  downloads: Map<string, Bytes>;
}

export type ToWorker = { assets: Record<string, string> } | { job: Job } | { open: number };
export type FromWorker =
  | { ready: true }
  | { progress: string; percent: number }
  | { outcome: Outcome }
  | { details: Details | Failure }
  | { broken: true };

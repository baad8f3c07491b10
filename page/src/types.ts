// What passes between the page, its worker and rfix/page.

export type State = "fixed" | "right" | "left";

export interface Message {
  place: string;
  text: string;
  isNote: boolean;
}

export interface FileRemark {
  file: string;
  remark: string;
}

export interface LogbookFile {
  value: string;
  name: string;
  facts: string;
}

export interface LogbookChoice {
  id: string;
  chosen: LogbookFile | null;
  isInDoubt: boolean;
  passedOver: string; // a file that was given by itself, if the user has chosen another
  likely: LogbookFile[];
  others: LogbookFile[];
}

/** One file's record of a QSO. */
export interface QsoRecord {
  utc: string;
  call: string;
  band: string;
  mode: string;
  khz: string;
  file: string;
}

export interface Question {
  id: string;
  key: string; // names its QSOs, so that the answer finds them again after a file is added
  title: string;
  sentence: string;
  qsos: number;
  records: QsoRecord[][]; // for the first few QSOs
  choices: { value: string; effect: string }[];
  default: string;
  answer: string;
}

export interface Group {
  heading: string;
  qsos: number;
  questions: Question[];
}

/** What comes first, and again after each answer. */
export interface Overview {
  notices: string[];
  logbook: LogbookChoice;
  counts: Record<State, number>;
  unused: FileRemark[];
  questions: Group[];
  additions: Group[];
  missing: number;
  review: number; // it changes when the review has to be fetched again
}

export interface Download {
  path: string;
  name: string;
  label: string;
  hasAnswers: boolean;
}

export interface Offers {
  main: Download[];
  copies: Download[];
  more: Download[];
  steps: string[];
}

/** A row of the table. One that is no contest is named after its file. */
export interface Contest {
  date: string;
  name: string;
  isContest: boolean;
  station: string;
  qsos: number;
  fixed: number;
  left: number;
  verdict: string;
  files: string[];
}

export interface Review {
  contests: Contest[];
  problems: { title: string; count: number; messages: Message[] }[];
  others: FileRemark[];
}

export interface Change {
  utc: string;
  call: string;
  band: string;
  before: string;
  after: string;
  what: string;
  state: State;
  place: string;
  log: string;
}

export interface Changes {
  rows: Change[];
  start: number;
  total: number;
  size: number; // of a full page
}

/** A point of a plot. */
export interface Qso {
  utc: string;
  call: string;
  band: string;
  outcome: string;
  state: State;
  khz: number; // 0 if there is none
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
  bands: string[];
  qsos: Qso[];
  downloads: Download[];
  check?: Finding;
  score?: Finding;
}

export interface Failure {
  error: string;
}

export type Bytes = Uint8Array<ArrayBuffer>;

export interface Given {
  folder: string; // empty for a file that was given by itself
  path: string;
  modified: number; // seconds since 1970
  turn: number;
  bytes: Bytes;
}

export interface Choices {
  answers: Record<string, [choice: string, turn: number, key: string]>;
  logbook: string;
  power: string;
  fill: boolean;
}

export interface Job {
  files: Given[];
  choices: Choices;
}

/** The methods of rfix's Visit. */
export interface Calls {
  choose(choices: Choices): Overview;
  records(id: string): QsoRecord[][];
  offers(): Offers;
  download(path: string): Bytes;
  review(): Review | { percent: number };
  changes(search: string, onlyLeft: boolean, start: number): Changes;
  details(row: number): Details;
}

export type Call = <Name extends keyof Calls>(
  name: Name,
  ...values: Parameters<Calls[Name]>
) => Promise<ReturnType<Calls[Name]> | Failure>;

export type ToWorker =
  { assets: Record<string, string> } | { job: Job } | { call: keyof Calls; values: unknown[] };
export type FromWorker =
  { ready: true } | { progress: string; percent: number } | { result: unknown } | { broken: true };

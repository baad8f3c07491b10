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

export interface TakenFor {
  what: string;
  hasQsos: boolean;
}

export interface LogbookFile {
  value: string;
  name: string;
  facts: string;
  keys: string[]; // of the given files that it is; none if it lies in a ZIP
}

export interface LogbookChoice {
  id: string;
  chosen: LogbookFile | null;
  isInDoubt: boolean;
  passedOver: LogbookFile | null; // a file that was given by itself, if the user has chosen another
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
  files: Record<string, TakenFor>; // by the key of a given file
  counts: Record<State, number>;
  corrected: number;
  duplicates: number;
  lackWal: string[]; // databases that may lack their newest QSOs; till then nothing is offered
  aboutOptions: { error: string; note: string };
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

export interface Step {
  text: string;
  links: Download[];
  isWarning: boolean; // against importing those
}

export interface Offers {
  steps: Step[];
  copies: Download[];
  answers: Download[];
  more: Download[];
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
  everyday: Record<State, number>; // the logbook's QSOs that are in no row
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
  state: State | "absent"; // from the logbook
  khz: number; // 0 if there is none
}

export interface Finding {
  verdict: string;
  text: string;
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
  saved: number;
  logbook: string;
  added: string[];
  noWal: string[];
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

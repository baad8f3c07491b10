// The files that the user has given so far. A File only points to the disk and goes stale when it
// is edited, so each is read once, as it is added, and its bytes are kept.

import type { Named } from "./picking";
import type { Bytes, Given } from "./types";

const READ_AT_ONCE = 32; // files
const LARGEST = 256 * 1024 * 1024;
const HEAD = 64 * 1024; // enough for rfix to say what a file is
// How the binary files that rfix reads begin, and at which byte.
const READABLE: [number, string][] = [
  [0, "PK"],
  [8, "TR4W LOG FILE"],
  [0, "SQLite format 3"],
  [0, "7\x7f\x06"], // SQLite's -wal file, which has the newest QSOs
  [0, "\xd9\xd5\x05\xf9"], // its -journal file, which undoes what was half written
  [4, "Standard Jet DB"],
  [0, "ZLOX"],
];
const JOURNAL = /^(.+)(-wal|-journal)$/;
const MOST_CONTROLS = 1 / 50; // of a text's bytes, as in rfix itself

export class Collection {
  readonly files = new Map<string, Given>(); // by folder and path
  readonly remarks = new Map<string, string>(); // what became of a file that is not simply there
  private generation = 0;

  /** The keys of those that were added; nothing if the collection was cleared meanwhile. */
  async add(named: Named[], turn: number): Promise<string[] | undefined> {
    const generation = this.generation;
    const paths = new Map<string, string>(); // that these files got, by the key that they wanted
    const journalsLast = [...named].sort((a, b) => +JOURNAL.test(a[1]) - +JOURNAL.test(b[1]));
    const keys = [];
    for await (const [[folder, wanted, file], bytes] of withContents(journalsLast)) {
      if (generation !== this.generation) return undefined;
      this.remarks.delete(keyOf(folder, wanted));
      if (typeof bytes === "string") {
        this.remarks.set(keyOf(folder, wanted), `${wanted} ${bytes}.`);
        continue;
      }
      const given = { folder, path: wanted, modified: file.lastModified / 1000, turn, bytes };
      const [, database = "", ending] = JOURNAL.exec(wanted) ?? [];
      // A journal is known by its database's name, and is of no use once that is replaced.
      given.path = ending
        ? (paths.get(keyOf(folder, database)) ?? database) + ending
        : this.pathFor(given);
      paths.set(keyOf(folder, wanted), given.path);
      const key = keyOf(folder, given.path);
      const earlier = this.files.get(key);
      if (given.path !== wanted) {
        this.remarks.set(key, `Another ${wanted} is here as ${given.path}.`);
      } else if (earlier && earlier.modified !== given.modified) {
        this.remarks.set(key, `The ${wanted} that you added last has replaced the one before it.`);
        this.remove([`${key}-wal`, `${key}-journal`]);
      }
      this.files.set(key, given);
      keys.push(key);
    }
    return keys;
  }

  remove(keys: string[]): void {
    for (const key of keys) {
      this.files.delete(key);
      this.remarks.delete(key);
    }
  }

  clear(): void {
    this.generation++;
    this.files.clear();
    this.remarks.clear();
  }

  /** A file replaces its earlier self. But entries of all contests bear the same name. */
  private pathFor({ folder, path, turn, bytes }: Given): string {
    for (let number = 1; ; number++) {
      const name = number === 1 ? path : path.replace(/(\.[^./]*)?$/, ` (${number})$1`);
      const known = this.files.get(keyOf(folder, name));
      if (!known || (known.turn < turn && isVersionOf(bytes, known.bytes))) return name;
    }
  }
}

/** So no file of a folder ever replaces one of another folder, or one that was given by itself. */
const keyOf = (folder: string, path: string) => `${folder}/${path}`;

/** Several at a time, since a browser spends most of a read waiting. */
async function* withContents(named: Named[]): AsyncGenerator<readonly [Named, Bytes | string]> {
  for (let at = 0; at < named.length; at += READ_AT_ONCE) {
    const some = named.slice(at, at + READ_AT_ONCE);
    yield* await Promise.all(some.map(async (each) => [each, await read(each[2])] as const));
  }
}

/** All of it; only the start of a photo or a film; or why it cannot be had. */
async function read(file: File): Promise<Bytes | string> {
  try {
    const head = new Uint8Array(await file.slice(0, HEAD).arrayBuffer());
    if (file.size <= HEAD || !mayBeRead(head)) return head;
    if (file.size > LARGEST) return "is over 256 MB, and was not read";
    return new Uint8Array(await file.arrayBuffer());
  } catch {
    return "could not be read; add it again";
  }
}

const asText = (bytes: Bytes) => new TextDecoder("latin1").decode(bytes);

function mayBeRead(head: Bytes): boolean {
  const start = asText(head.subarray(0, 64));
  if (READABLE.some(([at, signature]) => start.startsWith(signature, at))) return true;
  if (isOldZlog(head)) return true;
  // Zeros are left out of the count, since UTF-16 is full of them.
  const others = head.subarray(0, 8192).filter((byte) => byte !== 0);
  const controls = others.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length;
  return others.length > 1000 && controls <= MOST_CONTROLS * others.length;
}

/** A .ZLO has no signature. Its first QSO starts with the days since 1900. */
function isOldZlog(head: Bytes): boolean {
  const days = new DataView(head.buffer).getFloat64(256, true);
  return days > 20_000 && days < 80_000;
}

/** Whether most calls follow each other in both. A weekly contest has the same ones, reordered. */
function isVersionOf(one: Bytes, other: Bytes): boolean {
  const turns = (bytes: Bytes) => {
    const text = asText(bytes.subarray(0, 16 * HEAD)).replaceAll("\0", "");
    const calls = [...new Set(text.match(/\b(?=[A-Z]{0,3}\d)(?=\d?[A-Z])[A-Z\d]{3,10}\b/g))];
    return new Set(calls.map((call, at) => `${calls[at - 1]} ${call}`));
  };
  const [ours, theirs] = [turns(one), turns(other)];
  const common = [...ours].filter((turn) => theirs.has(turn)).length;
  return theirs.size === 0 || common > Math.min(ours.size, theirs.size) / 2;
}

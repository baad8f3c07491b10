// The page's side of the worker. Jobs may come at any time; only the newest is ever shown.

import { embedded, moduleUrl } from "./assets";
import type { Call, Failure, FromWorker, Job, Overview, ToWorker } from "./types";

// Python cannot be interrupted in a browser, only ended, and a new one takes seconds to load.
// So work that a new job has overtaken gets this long to finish by itself.
const GRACE = 1500; // milliseconds

export interface Listener {
  ready(): void;
  progress(task: string, percent: number): void;
  outcome(outcome: Overview | Failure): void;
  failure(reason: string): void;
}

export class Engine {
  private worker: Worker | undefined;
  private state: "loading" | "loaded" | "broken" = "loading";
  private waiting: Job | undefined;
  // For each request that is under way, in their order: who gets its result, if anybody still does.
  private receivers: (((result: never) => void) | undefined)[] = [];
  private hasJob = false; // the worker holds the result that the page shows
  private graceTimer = 0;

  constructor(private readonly listener: Listener) {
    this.start();
  }

  request(job: Job): void {
    this.abandon();
    this.waiting = job;
    if (this.state === "broken") this.giveUp();
    else if (this.receivers.length > 0) this.graceTimer ||= window.setTimeout(this.start, GRACE);
    else if (this.state === "loaded") this.next();
  }

  /** Whatever is under way ends at once. */
  stop(): void {
    this.abandon();
    if (this.receivers.length > 0) this.start();
  }

  /** A question to the last job's result. If a new job comes first, it is never answered. */
  readonly call: Call = (name, ...values) =>
    new Promise((resolve) => this.hasJob && this.ask({ call: name, values }, resolve));

  /** Nobody waits for the results of the last job any more. */
  abandon(): void {
    this.waiting = undefined;
    this.hasJob = false;
    this.receivers.fill(undefined);
  }

  private readonly start = async (): Promise<void> => {
    this.endGrace();
    this.worker?.terminate();
    this.worker = undefined;
    this.receivers = [];
    this.hasJob = false;
    this.state = "loading";
    try {
      const assets = embedded();
      this.worker = new Worker(await moduleUrl(assets["worker.js"]), { type: "module" });
      this.worker.onmessage = ({ data }) => this.receive(data);
      this.worker.onerror = () => this.break();
      this.worker.postMessage({ assets });
    } catch {
      this.break();
    }
  };

  private endGrace(): void {
    clearTimeout(this.graceTimer);
    this.graceTimer = 0;
  }

  private ask(message: ToWorker, receiver: (result: never) => void): void {
    this.receivers.push(receiver);
    this.worker?.postMessage(message);
  }

  private next(): void {
    this.endGrace();
    const job = this.waiting;
    this.waiting = undefined;
    this.hasJob = job !== undefined;
    if (job) this.ask({ job }, this.listener.outcome);
    else this.listener.ready();
  }

  private receive(message: FromWorker): void {
    if ("progress" in message) {
      if (this.receivers[0]) this.listener.progress(message.progress, message.percent);
    } else if ("result" in message) {
      this.receivers.shift()?.(message.result as never);
      if (this.waiting && this.receivers.length === 0) this.next();
    } else if ("broken" in message) {
      this.break();
    } else {
      this.state = "loaded";
      this.next();
    }
  }

  /** A Python that has run out of memory is of no more use, but a new one may be. */
  private break(): void {
    if (this.state === "loading") {
      this.giveUp();
      return;
    }
    if (this.hasJob) {
      this.listener.failure("These files are too much for this browser. Try fewer at a time.");
    }
    this.start();
  }

  private giveUp(): void {
    this.state = "broken";
    this.listener.failure("rfix cannot run in this browser. Try a newer one, or the rfix program.");
  }
}

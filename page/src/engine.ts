// The page's side of the worker. Jobs may come at any time; only the newest is ever shown.

import { embedded, moduleUrl } from "./assets";
import type { Details, Failure, FromWorker, Job, Outcome, ToWorker } from "./types";

// Python cannot be interrupted in a browser, only ended, and a new one takes seconds to load.
// So a job that another has overtaken gets this long to finish by itself.
const GRACE = 1500; // milliseconds

export interface Listener {
  ready(): void;
  progress(task: string, percent: number): void;
  outcome(outcome: Outcome): void;
  failure(reason: string): void;
}

export class Engine {
  private worker: Worker | undefined;
  private state: "loading" | "idle" | "working" | "broken" = "loading";
  private waiting: Job | undefined;
  private isWanted = false; // whether anybody still waits for the job that is running
  private graceTimer = 0;
  private openers: ((details: Details | Failure) => void)[] = []; // in the order of their asking

  constructor(private readonly listener: Listener) {
    this.start();
  }

  request(job: Job): void {
    this.waiting = job;
    this.isWanted = false;
    if (this.state === "broken") this.giveUp();
    else if (this.state === "idle") this.next();
    else if (this.state === "working") this.graceTimer ||= window.setTimeout(this.start, GRACE);
  }

  /** Whatever is under way ends at once. */
  stop(): void {
    this.waiting = undefined;
    this.isWanted = false;
    if (this.state === "working") this.start();
  }

  details(row: number): Promise<Details | Failure> {
    this.send({ open: row });
    return new Promise((resolve) => this.openers.push(resolve));
  }

  private readonly start = async (): Promise<void> => {
    this.endGrace();
    this.worker?.terminate();
    this.worker = undefined;
    this.openers = [];
    this.state = "loading";
    try {
      const assets = embedded();
      this.worker = new Worker(await moduleUrl(assets["worker.js"]), { type: "module" });
      this.worker.onmessage = ({ data }) => this.receive(data);
      this.worker.onerror = () => this.break();
      this.send({ assets });
    } catch {
      this.break();
    }
  };

  private endGrace(): void {
    clearTimeout(this.graceTimer);
    this.graceTimer = 0;
  }

  private send(message: ToWorker): void {
    this.worker?.postMessage(message);
  }

  private next(): void {
    this.endGrace();
    const job = this.waiting;
    this.waiting = undefined;
    this.isWanted = job !== undefined;
    this.state = job ? "working" : "idle";
    if (job) this.send({ job });
    else this.listener.ready();
  }

  private receive(message: FromWorker): void {
    if ("progress" in message) {
      if (this.isWanted) this.listener.progress(message.progress, message.percent);
    } else if ("details" in message) {
      this.openers.shift()?.(message.details);
    } else if ("broken" in message) {
      this.break();
    } else if ("outcome" in message && this.isWanted) {
      this.state = "idle";
      this.isWanted = false;
      this.listener.outcome(message.outcome);
    } else {
      this.next();
    }
  }

  /** A Python that has run out of memory is of no more use, but a new one may be. */
  private break(): void {
    if (this.state === "loading") {
      this.giveUp();
      return;
    }
    if (this.isWanted) {
      this.listener.failure("These files are too much for this browser. Try fewer at a time.");
    }
    this.isWanted = false;
    this.start();
  }

  private giveUp(): void {
    this.state = "broken";
    this.listener.failure("rfix cannot run in this browser. Try a newer one, or the rfix program.");
  }
}

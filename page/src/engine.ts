// The page's side of the worker. Jobs may come at any time; only the newest is ever shown.

import { embedded, moduleUrl } from "./assets";
import type { FromWorker, Job, Outcome, ToWorker } from "./types";

export interface Listener {
  ready(): void;
  progress(task: string): void;
  outcome(outcome: Outcome): void;
  failure(reason: string): void;
}

export class Engine {
  private worker: Worker | undefined;
  private isBusy = true; // also while it loads
  private isBroken = false;
  private waiting: Job | undefined;
  private isWanted = false; // whether anybody still waits for the job that is running

  constructor(private readonly listener: Listener) {
    this.start().catch((error) => this.break(String(error)));
  }

  /** With no job, whatever is under way is forgotten. */
  request(job?: Job): void {
    this.waiting = job;
    this.isWanted = false;
    if (this.isBroken) this.break("");
    else if (!this.isBusy) this.next();
  }

  private async start(): Promise<void> {
    const assets = embedded();
    this.worker = new Worker(await moduleUrl(assets["worker.js"]), { type: "module" });
    this.worker.onmessage = ({ data }) => this.receive(data);
    this.worker.onerror = ({ message }) => this.break(message ?? "");
    this.send({ assets });
  }

  private send(message: ToWorker): void {
    this.worker?.postMessage(message);
  }

  private next(): void {
    const job = this.waiting;
    this.waiting = undefined;
    this.isBusy = this.isWanted = job !== undefined;
    if (job) this.send({ job });
    else this.listener.ready();
  }

  private receive(message: FromWorker): void {
    if ("progress" in message) {
      if (this.isWanted) this.listener.progress(message.progress);
    } else if ("failure" in message && !message.hasStarted) {
      this.break(message.failure);
    } else if (!this.isWanted || "ready" in message) {
      this.next();
    } else {
      this.isBusy = this.isWanted = false;
      if ("outcome" in message) this.listener.outcome(message.outcome);
      else this.listener.failure(`rfix could not finish with these files: ${message.failure}`);
    }
  }

  private break(detail: string): void {
    this.isBroken = true;
    this.listener.failure(
      `rfix cannot run in this browser. Try a current Chrome or Edge, or the rfix program. ${detail}`,
    );
  }
}

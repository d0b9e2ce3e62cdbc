import type { Outcome, ReplyTo, Request } from "./protocol";
import type { Job, Report } from "./worker";

let compiled: Promise<WebAssembly.Module> | undefined;

/** Not streamed, since that needs a server that knows the media type. A failure is tried again. */
function library(): Promise<WebAssembly.Module> {
  compiled ??= fetch("cfpn.wasm")
    .then((response) => (response.ok ? response.arrayBuffer() : Promise.reject(response.status)))
    .then((bytes) => WebAssembly.compile(bytes))
    .catch((cause) => {
      compiled = undefined;
      throw cause;
    });
  return compiled;
}

function failure(message: string): Outcome<never> {
  return { failure: { message, diagnostics: [] } };
}

/** One request at a time, in a worker. WebAssembly cannot be interrupted, so stopping ends that. */
export class Lane {
  #worker: Worker | undefined;
  /** Settles the request that is under way. */
  #settle: ((outcome: Outcome<never> | undefined) => void) | undefined;

  /** Stops any earlier request. Gives nothing if this one is stopped in turn. */
  run<Asked extends Request>(
    asked: Asked,
    seconds: number,
  ): Promise<Outcome<ReplyTo<Asked>> | undefined> {
    const request = JSON.stringify({ ...asked, seconds });
    this.stop();
    return new Promise((settle) => {
      this.#settle = settle;
      library().then(
        (module) => this.#settle === settle && this.#send({ module, request }),
        (cause) => this.#settle === settle && this.#end(notLoaded(String(cause))),
      );
    });
  }

  stop(): void {
    if (this.#settle) this.close();
  }

  close(): void {
    this.#end(undefined);
  }

  #send(job: Job): void {
    this.#worker ??= new Worker("worker.js", { type: "module" });
    this.#worker.onerror = () => this.#end(notLoaded("its worker did not start"));
    this.#worker.onmessage = ({ data }: MessageEvent<Report>) => {
      if ("crash" in data) {
        this.#end(crashed(data.crash));
      } else {
        this.#settle?.(JSON.parse(data.response));
        this.#settle = undefined;
      }
    };
    this.#worker.postMessage(job);
  }

  #end(outcome: Outcome<never> | undefined): void {
    if (this.#worker) this.#worker.onmessage = null;
    this.#worker?.terminate();
    this.#settle?.(outcome);
    this.#worker = this.#settle = undefined;
  }
}

function notLoaded(cause: string): Outcome<never> {
  return failure(`The library could not be loaded (${cause}). Your text is kept; try a reload.`);
}

/** A browser's stack is small, and WebAssembly cannot ask how much of it is left. */
function crashed(cause: string): Outcome<never> {
  const what = /call stack|recursion/.test(cause)
    ? "This is nested more deeply than a browser allows"
    : `The library failed here, perhaps for want of memory (${cause})`;
  return failure(`${what}. The cfpn command has more room.`);
}

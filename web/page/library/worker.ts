// Runs the library, away from the thread that draws the page.

import load, { respond } from "../../target/bindings/cfpn_playground";

export interface Job {
  /** It is compiled once, so that a new worker starts at once. */
  module: WebAssembly.Module;
  request: string;
}

export type Report = { response: string } | { crash: string };

async function work({ module, request }: Job): Promise<Report> {
  try {
    await load({ module_or_path: module });
    return { response: respond(request) };
  } catch (error) {
    return { crash: String(error) };
  }
}

addEventListener("message", async (event: MessageEvent<Job>) =>
  postMessage(await work(event.data)),
);

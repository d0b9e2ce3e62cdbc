// A workspace as the fragment of a link: `#1.`, then its JSON, in gzip, in base64url.
// A browser sends no fragment to a server, and gzip's checksum shows up a damaged one.

import { MOST_CHARACTERS, type Workspace, workspaceOf } from "./workspace";

const PREFIX = "#1.";

/** Some browsers cut a longer address. */
const MOST_FRAGMENT_CHARACTERS = 500_000;

/** A short fragment can unpack to gigabytes. */
const MOST_UNPACKED_BYTES = 16 * MOST_CHARACTERS;

export async function fragmentOf(workspace: Workspace): Promise<string> {
  const json = new Blob([JSON.stringify(workspace)]);
  const packed = await new Response(
    json.stream().pipeThrough(new CompressionStream("gzip")),
  ).bytes();
  const base64 = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(""));
  if (base64.length > MOST_FRAGMENT_CHARACTERS) {
    throw new Error("This text is too large for a link. Pass on the file instead.");
  }
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function workspaceIn(fragment: string): Promise<Workspace> {
  try {
    if (!fragment.startsWith(PREFIX)) throw new Error("it has no known version");
    const base64 = fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
    const packed = new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]);
    const unpacked = packed.stream().pipeThrough(new DecompressionStream("gzip"));
    return workspaceOf(await new Response(unpacked.pipeThrough(limited())).json());
  } catch (cause) {
    const message = "This link is damaged or cut short, so it was not opened. Ask for it again.";
    throw new Error(message, { cause });
  }
}

function limited(): TransformStream<Uint8Array, Uint8Array> {
  let room = MOST_UNPACKED_BYTES;
  return new TransformStream({
    transform(chunk, stream) {
      room -= chunk.length;
      if (room < 0) throw new Error("it holds too much");
      stream.enqueue(chunk);
    },
  });
}

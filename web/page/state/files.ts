// A file that was opened or dropped in, as text.

import { asEdited, MOST_CHARACTERS } from "./workspace";

export function tooLarge(what: string): string {
  const limit = `The playground takes ${MOST_CHARACTERS / 1e6} MB`;
  return `${what} is too large. ${limit}, and the cfpn command far more.`;
}

/** Takes the same encodings as the command. */
export async function textOf(file: File): Promise<string> {
  if (file.size > MOST_CHARACTERS) throw new Error(tooLarge(file.name));
  const buffer = await file.arrayBuffer().catch((cause) => {
    throw new Error(`${file.name} cannot be read.`, { cause });
  });
  const text = decoded(new Uint8Array(buffer));
  if (text.includes("\0")) throw new Error(`${file.name} is not a text file.`);
  return asEdited(text);
}

/** A CAAL project holds all of its program in one string of JSON, which nobody could edit. */
export function programIn(project: string): string | undefined {
  try {
    const { ccs } = JSON.parse(project);
    return typeof ccs === "string" ? asEdited(ccs) : undefined;
  } catch {
    return undefined;
  }
}

function decoded(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) {
    return new TextDecoder("utf-16le").decode(bytes);
  }
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) {
    return new TextDecoder("utf-16be").decode(bytes);
  }
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

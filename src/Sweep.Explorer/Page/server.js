// Asks the server, and reads the messages of its answer as they come.

import { problemText } from "./alerts.js";

/** Each message starts with the lengths of its JSON and of its attachment. */
const HEAD_BYTES = 8;

/** The server found the request wrong, and says where. */
export class Refusal extends Error {
  /** @param {Problem[]} problems */
  constructor(problems) {
    super(problems.map(problemText).join(" "));
    this.problems = problems;
  }
}

/**
 * Why a request failed, for the user; empty if the page itself gave it up.
 * @param {unknown} error
 */
export function reasonOf(error) {
  if (error instanceof Refusal) {
    return error.message;
  }
  if (error instanceof DOMException && error.name === "AbortError") {
    return "";
  }
  throw error;
}

/** @param {string} message */
function refusal(message) {
  return new Refusal([{ file: "", line: 0, column: 0, message }]);
}

/**
 * @param {unknown} error
 * @returns {never}
 */
function rethrowLost(error) {
  throw error instanceof TypeError
    ? refusal("The explorer has stopped. This page and its address still hold your view and your edits.")
    : error;
}

/**
 * Aborting the signal closes the connection, which makes the server stop its work.
 * @template {keyof Answers} K
 * @param {K} question
 * @param {object} request
 * @param {AbortSignal | null} signal
 * @returns {AsyncGenerator<[Answers[K], ArrayBuffer]>}
 */
export async function* ask(question, request, signal = null) {
  const response = await fetch(question, { method: "POST", body: JSON.stringify(request), signal }).catch(rethrowLost);
  if (!response.ok || response.body === null) {
    throw refusal(await response.text());
  }

  const read = readerOf(response.body);
  for (let head = await read(HEAD_BYTES); head !== null; head = await read(HEAD_BYTES)) {
    const lengths = new DataView(head);
    const json = await read(lengths.getUint32(0, true));
    const attachment = await read(lengths.getUint32(4, true));
    signal?.throwIfAborted();
    if (json === null || attachment === null) {
      throw refusal("The explorer stopped while it was answering.");
    }

    const message = JSON.parse(new TextDecoder().decode(json));
    if ("problems" in message) {
      throw new Refusal(message.problems);
    }
    yield [message, attachment];
  }
}

/**
 * For a question that has one message for its answer.
 * @template {keyof Answers} K
 * @param {K} question
 * @param {object} request
 * @param {AbortSignal | null} signal
 * @returns {Promise<Answers[K]>}
 */
export async function askOnce(question, request, signal = null) {
  /** @type {Answers[K][]} */
  const messages = [];
  for await (const [message] of ask(question, request, signal)) {
    messages.push(message);
  }
  if (messages.length === 0) {
    throw refusal("The explorer stopped before it answered.");
  }
  return messages[0];
}

/**
 * @param {ReadableStream<Uint8Array>} stream
 * @returns {(length: number) => Promise<ArrayBuffer | null>} Reads so many bytes, or null if the stream ends first.
 */
function readerOf(stream) {
  const reader = stream.getReader();
  /** @type {Uint8Array} */
  let rest = new Uint8Array();
  return async (length) => {
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length; ) {
      if (rest.length === 0) {
        const chunk = await reader.read().catch(rethrowLost);
        if (chunk.done) {
          return null;
        }
        rest = chunk.value;
      }
      const part = rest.subarray(0, length - filled);
      bytes.set(part, filled);
      filled += part.length;
      rest = rest.subarray(part.length);
    }
    return bytes.buffer;
  };
}

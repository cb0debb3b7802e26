// The chat-completions call of OpenAI's API, which Ollama, vLLM and llama.cpp serve too.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Message, withoutReasoning } from '../../reports/prompt.js';
import { messageOf } from '../../support/errors.js';
import { shorten } from '../../support/text.js';

const timeoutSeconds = 120;
const mostBytes = 1 << 20;
const mostCharacters = 6000;
const mostRetries = 2;
const longestRetrySeconds = 30;

interface Reply {
  choices?: { message?: { content?: unknown } }[];
  error?: { message?: unknown } | string;
}

/** Throws, without repeating the text: it may hold a secret. */
export function parseEndpoint(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new Error('the endpoint is no http or https URL');
  if (url.username || url.password) {
    throw new Error('the endpoint holds a login. Put the key in FAROS_API_KEY');
  }
  return url;
}

export function isThisMachine({ hostname }: URL): boolean {
  return /^(?:localhost|127\.\d+\.\d+\.\d+|\[::1\])$/.test(hostname);
}

/** A server may echo the key, as in its complaint that the key is wrong. */
function masked(text: string, url: URL, key: string | undefined): string {
  const secrets = [key ?? '', ...url.searchParams.values()].filter(({ length }) => length >= 8);
  return secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
}

/** The model's answer. Any failure is thrown, in words that are safe to show. */
export async function complete(endpoint: URL, model: string, messages: Message[]): Promise<string> {
  const key = process.env.FAROS_API_KEY?.trim();
  const url = new URL(endpoint);
  url.pathname = url.pathname.replace(/\/*(?:\/chat\/completions)?$/, '/chat/completions');
  const ask = (): Promise<Response> =>
    fetch(url, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        ...(key && { authorization: `Bearer ${key}` }),
      },
      body: JSON.stringify({ model, messages, stream: false }),
      // Consent was for this host alone.
      redirect: 'error',
      signal: AbortSignal.timeout(timeoutSeconds * 1000),
    });
  try {
    let response = await ask();
    for (let retries = 0; retries < mostRetries; retries++) {
      const seconds = retrySecondsOf(response);
      if (seconds === undefined || seconds > longestRetrySeconds) break;
      await response.body?.cancel();
      await sleep(seconds * 1000);
      response = await ask();
    }
    return shorten(masked(await answerIn(response), url, key), mostCharacters);
  } catch (error) {
    const isLate = error instanceof Error && error.name === 'TimeoutError';
    const cause = (error instanceof Error && error.cause) || error;
    const why = isLate ? `no answer in ${timeoutSeconds} s` : messageOf(cause) || 'no connection';
    throw new Error(`${url.host}: ${shorten(masked(why, url, key), 300)}`);
  }
}

/** How long a server that is over its rate limit asks us to wait. It gives seconds or a date. */
function retrySecondsOf({ status, headers }: Response): number | undefined {
  const asked = status === 429 ? headers.get('retry-after')?.trim() : undefined;
  if (!asked) return undefined;
  const seconds = /^[\d.]+$/.test(asked) ? Number(asked) : (Date.parse(asked) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
}

/** `content` is a text, or a list of parts of which those of the type `text` are the answer. */
function textOf(content: unknown): string {
  if (!Array.isArray(content)) return typeof content === 'string' ? content : '';
  const parts = content as ({ type?: unknown; text?: unknown } | null)[];
  return parts
    .map((part) => (part?.type === 'text' && typeof part.text === 'string' ? part.text : ''))
    .join('');
}

async function answerIn(response: Response): Promise<string> {
  const reply = await replyIn(response);
  if (!response.ok) {
    const said = typeof reply?.error === 'string' ? reply.error : reply?.error?.message;
    const seconds = retrySecondsOf(response);
    const wait = seconds === undefined ? '' : `, try again in ${Math.ceil(seconds)} s`;
    throw new Error(`HTTP ${response.status}${wait}${typeof said === 'string' ? `, ${said}` : ''}`);
  }
  const answer = withoutReasoning(textOf(reply?.choices?.[0]?.message?.content));
  if (!answer) throw new Error('the reply holds no answer');
  return answer;
}

async function replyIn({ body }: Response): Promise<Reply | undefined> {
  let bytes = Buffer.alloc(0);
  const reader = body?.getReader();
  for (let chunk; (chunk = (await reader?.read())?.value);) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length <= mostBytes) continue;
    await reader?.cancel();
    throw new Error('the reply is too long');
  }
  try {
    return JSON.parse(bytes.toString()) as Reply;
  } catch {
    return undefined;
  }
}

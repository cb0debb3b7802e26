import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { execa } from 'execa';
import { quote } from 'shlex';
import { isThisMachine } from '../../src/cli/explain/endpoint.js';
import { farosPath } from '../support/cli.js';
import { twoBuilds } from './gated-program.js';

const key = 'made-up-key-for-this-test';
const answering = (content) => (response) => {
  const choices = [{ index: 0, message: { role: 'assistant', content }, finish_reason: 'stop' }];
  response.end(JSON.stringify({ object: 'chat.completion', choices }));
};

describe('faros why --explain', () => {
  let cwd, server, env, requests, reply;

  const why = (...args) =>
    execa(process.execPath, [farosPath, 'why', 'bad', ...args], { cwd, env, stdin: 'ignore' });
  const explanations = async (...args) => {
    const { stdout } = await why('--explain', '--format', 'json', ...args);
    return JSON.parse(stdout).findings.flatMap(({ explanation }) => explanation ?? []);
  };
  /** This server too, by an address that does not say so. */
  const elsewhere = () => `http://0.0.0.0:${server.address().port}/v1`;

  before(async () => {
    cwd = twoBuilds();
    server = createServer(async (request, response) => {
      const { method, url, headers } = request;
      requests.push({ method, url, headers, body: await json(request) });
      reply(response);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const FAROS_ENDPOINT = `http://127.0.0.1:${server.address().port}/v1/`;
    env = { FAROS_ENDPOINT, FAROS_MODEL: 'small', FAROS_API_KEY: key };
  });
  beforeEach(
    () => ([requests, reply] = [[], answering('<think>Hm.</think> The call is at fault.\x1b[2J')]),
  );
  after(() => server.close());

  it("sends the finding and its excerpt, and adds labelled text to the compiler's", async () => {
    const plain = await why('--at', 'kernel.c:4');
    assert.deepEqual(requests, []);
    const { stdout } = await why('--at', 'kernel.c:4', '--explain');
    assert.ok(stdout.startsWith(plain.stdout));
    assert.match(stdout, /Model text \(small\).*\nThe call is at fault\.\\x1b\[2J$/);
    const [{ method, url, headers, body }, ...others] = requests;
    assert.deepEqual(
      [method, url, headers.authorization, body.model, others],
      ['POST', '/v1/chat/completions', `Bearer ${key}`, 'small', []],
    );
    assert.match(body.messages[1].content, /call instruction cannot be vectorized[^]*trace\(i\)/);
    assert.doesNotMatch(body.messages[1].content, /a\[k\[i\]\]/);
  });

  for (const [what, content] of Object.entries({
    'reasoning that has only its closing tag, however long': `${'Hm. '.repeat(3000)}</think>\n\nThe call.`,
    'a list of parts': [
      { type: 'thinking', thinking: 'Hm.' },
      { type: 'text', text: 'The ' },
      { type: 'text', text: 'call.' },
    ],
  })) {
    it(`finds the answer in ${what}`, async () => {
      reply = answering(content);
      assert.deepEqual(await explanations('--at', 'kernel.c:4'), [
        { text: 'The call.', model: 'small' },
      ]);
    });
  }

  it('asks again once the wait that a rate limit names is over', async () => {
    const times = [];
    reply = (response) =>
      times.push(Date.now()) === 1
        ? response.writeHead(429, { 'retry-after': '1' }).end()
        : answering('Now.')(response);
    assert.deepEqual(await explanations('--at', 'kernel.c:4'), [{ text: 'Now.', model: 'small' }]);
    assert.ok(times[1] - times[0] >= 950);
  });

  const failures = {
    'HTTP 429, try again in 3600 s': (response) =>
      response.writeHead(429, { 'retry-after': '3600' }).end(),
    'HTTP 401, Wrong key \\*\\*\\*': (response) =>
      response.writeHead(401).end(JSON.stringify({ error: { message: `Wrong key ${key}` } })),
    'the reply holds no answer': (response) => response.end('<html>'),
    'the reply is too long': answering('x'.repeat(2 << 20)),
    redirect: (response) => response.writeHead(307, { location: elsewhere() }).end(),
    closed: (response) => response.destroy(),
  };
  for (const [cause, fail] of Object.entries(failures)) {
    it(`gives the rule text with a note, and asks no more, after: ${cause}`, async () => {
      reply = fail;
      const all = await explanations();
      assert.deepEqual(
        [all.map(({ model }) => model), requests.length],
        [[undefined, undefined], 1],
      );
      assert.match(all[0].text, new RegExp(`^No model text: .*${cause}[^]*assume_safety`));
    });
  }

  it('adds only the cause to its text after a failure', async () => {
    reply = (response) => response.writeHead(500).end();
    const [plain, { stdout }] = [await why(), await why('--explain')];
    assert.match(stdout.slice(plain.stdout.length), /^\s*No model text: \S+ HTTP 500\.$/);
  });

  it('says what is missing, without showing a secret', async () => {
    assert.match((await explanations('--endpoint', ''))[0].text, /no endpoint is set/);
    assert.match((await explanations('--model', ''))[0].text, /no model is named/);
    const [{ text }] = await explanations(
      '--endpoint',
      env.FAROS_ENDPOINT.replace('//', `//me:${key}@`),
    );
    assert.ok(text.includes('FAROS_API_KEY') && !text.includes(key));
    assert.deepEqual(requests, []);
  });

  it('sends source to another machine only with consent', async () => {
    assert.match((await explanations('--endpoint', elsewhere()))[0].text, /--send-source/);
    assert.deepEqual(requests, []);
    assert.equal(
      (await explanations('--endpoint', elsewhere(), '--send-source'))[0].model,
      'small',
    );
  });

  it('asks for that consent once on a terminal', async () => {
    const args = [process.execPath, farosPath, 'why', '--explain', '--endpoint', elsewhere()];
    for (const [input, sent] of [
      ['\n', 0],
      ['y\n', 3],
    ]) {
      const line = args.map(quote).join(' ');
      const { stdout } = await execa('script', ['-qec', line, '/dev/null'], { cwd, env, input });
      assert.deepEqual([stdout.match(/\[y\/N\]/g).length, requests.length], [1, sent]);
    }
  });

  it('takes only loopback addresses for this machine', () => {
    const hosts = ['localhost', '127.1', '[::1]', 'localhost.invalid', '127.0.0.1.invalid'];
    const verdicts = hosts.map((host) => isThisMachine(new URL(`http://${host}`)));
    assert.deepEqual(verdicts, [true, true, true, false, false]);
  });
});

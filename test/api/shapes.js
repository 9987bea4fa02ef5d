// Takes the shapes of `--json` output and of HTTP replies from any build, from outside.
// `node test/api/shapes.js DIST FOLDER` writes them, which is how a release's go into api/released/.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { deadGateway } from '../support/cli.js'
import { temporaryFolder, writeTree } from '../support/files.js'
import { startKubo } from '../support/kubo.js'
import { startPostgres } from '../support/postgres.js'
import { runEveryCommand } from './every-command.js'
import { callEveryRoute } from './every-route.js'

/** Programs branch on the values of these keys. */
const errorKeys = ['code', 'errorCode']
const promisedHeaders =
  /^(location|etag|content-(range|disposition)|accept-ranges|www-authenticate|retry-after|x-(ipfs|carpin)-)/

/** The keys of these objects are data: a user's own, the states that occur, and providers' names. */
const keyIn = (path, key) => (/\.(meta|copies)$/.test(path) ? '*' : key.replace(/^copy:.*/, 'copy:*'))

/** A line for each path in a JSON value, with its type. An array's items share one path. */
export function shapeOf(value, path = '$') {
  if (value === null) return [`${path}: null`]
  if (Array.isArray(value)) return [`${path}: array`, ...value.flatMap((item) => shapeOf(item, `${path}[]`))]
  if (typeof value === 'object') {
    const below = Object.entries(value).flatMap(([key, inner]) => shapeOf(inner, `${path}.${keyIn(path, key)}`))
    return [`${path}: object`, ...below]
  }
  const isCode = errorKeys.includes(path.split('.').at(-1)) || path === '$.error.reason'
  return [`${path}: ${isCode ? JSON.stringify(value) : typeof value}`]
}

/** One document, or one on each line. */
function documentsIn(text) {
  try {
    return [JSON.parse(text)]
  } catch {
    return text.match(/.+/g)?.map((line) => JSON.parse(line)) ?? []
  }
}

function createReport() {
  const lines = new Set()
  return {
    add(subject, details) {
      for (const detail of details) lines.add(`${subject} ${detail}`)
    },
    text: () => `${[...lines].sort().join('\n')}\n`,
  }
}

/** `run` and `start` take the command, then its arguments as one text. Both give the first document that it prints. */
function commandsOf(dist, folder, report) {
  const cli = resolve(dist, 'cli.cjs')
  const children = []
  function launch(script, args, env) {
    const offline = {
      PATH: process.env.PATH,
      HOME: folder,
      CARPIN_GATEWAYS: deadGateway,
      CARPIN_ROUTERS: deadGateway,
      CARPIN_INDEXERS: deadGateway,
    }
    const child = fork(script, args, { cwd: folder, env: { ...offline, ...env }, execArgv: [], silent: true })
    let stderr = ''
    child.stderr.on('data', (chunk) => {
      stderr += chunk
    })
    const closed = once(child, 'close')
    const stop = (signal) => child.kill(signal) && closed
    children.push(stop)
    const ended = closed.then(() => Promise.reject(new Error(`${args.join(' ')} ended:\n${stderr}`)))
    ended.catch(() => {})
    return { child, stop, unlessEnded: (promise) => Promise.race([promise, ended]) }
  }
  const repeater = launch(fileURLToPath(new URL('repeater.js', import.meta.url)), [cli])

  const callOf = (command, rest, { home = 'home', env }) => ({
    args: `${command} ${rest} --json`.split(/ +/),
    env: { CARPIN_HOME: resolve(folder, home), ...env },
  })
  function record(command, rest, outcome, stdout) {
    const documents = documentsIn(stdout)
    const subject = ['carpin', command, ...(rest.match(/(?<!\S)--\S+/g) ?? []), `(${outcome})`].join(' ')
    for (const document of documents) report.add(subject, shapeOf(document))
    return documents[0]
  }
  return {
    async run(command, rest = '', { exit = 0, ...options } = {}) {
      repeater.child.send(callOf(command, rest, options))
      const [{ code, stdout, stderr }] = await repeater.unlessEnded(once(repeater.child, 'message'))
      if (code !== exit) throw new Error(`carpin ${command} ${rest} exited with ${code}, not ${exit}:\n${stderr}`)
      return record(command, rest, `exit ${code}`, stdout)
    },
    /** For a command that runs until `stop()`. */
    async start(command, rest = '', options = {}) {
      const { args, env } = callOf(command, rest, options)
      const { child, stop, unlessEnded } = launch(cli, args, env)
      let stdout = ''
      while (!stdout.endsWith('\n')) stdout += await unlessEnded(once(child.stdout, 'data'))
      return { ...record(command, rest, 'running', stdout), stop }
    },
    stopAll: () => Promise.all(children.map((stop) => stop('SIGKILL'))),
  }
}

/**
 * Gives `call(status, route, options)`, which fails on any other status, and gives the reply's JSON. The route's
 * parameters come from `at`, in order. `pick` chooses the part of the JSON that is reported.
 */
function callerOf(report, url, defaultToken) {
  return async (
    status,
    route,
    { at = [], query = '', json, token = defaultToken, pick = (all) => all, ...init } = {},
  ) => {
    const [method, pattern] = route.split(' ')
    const parameters = [at].flat()
    const path = pattern.replace(/:\w+|\*/g, () => parameters.shift())
    const reply = await fetch(`${url}${path}${query && `?${query}`}`, {
      method,
      redirect: 'manual',
      body: json ? JSON.stringify(json) : init.body,
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(json && { 'content-type': 'application/json' }),
        ...init.headers,
      },
    })
    const text = await reply.text()
    if (reply.status !== status) throw new Error(`${method} ${path} gave ${reply.status}, not ${status}: ${text}`)
    const type = reply.headers.get('content-type')?.split(';')[0] ?? 'no body'
    // Only a stream's last event is the same each time.
    const data = type === 'text/event-stream' ? text.match(/(?<=^data: ).*/gm).at(-1) : type.endsWith('json') && text
    const documents = documentsIn(data || '')
    const headers = [...reply.headers.keys()].filter((name) => promisedHeaders.test(name))
    report.add(`${route} (${status} ${type})`, [
      'is answered',
      ...headers.map((name) => `header ${name}`),
      ...documents.flatMap((document) => shapeOf(pick(document))),
    ])
    return documents[0] ?? reply
  }
}

/** The two reports of the build in the folder `dist`, by file name. */
export async function takeShapes(dist) {
  const [output, replies, folder] = [createReport(), createReport(), temporaryFolder()]
  const carpin = commandsOf(dist, folder, output)
  const services = [startKubo(), startPostgres()]
  try {
    const [kubo, postgres] = await Promise.all(services)
    const stage = { ...carpin, folder, kubo, postgres, callerOf: (url, token) => callerOf(replies, url, token) }
    await callEveryRoute(stage, await runEveryCommand(stage))
    return { 'output.txt': output.text(), 'replies.txt': replies.text() }
  } finally {
    await carpin.stopAll()
    for (const { value } of await Promise.allSettled(services)) await value?.stop()
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [dist, folder] = process.argv.slice(2)
  writeTree(await takeShapes(dist), folder)
}

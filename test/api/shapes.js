// Takes the shapes of `--json` output and of HTTP replies from any build, from outside.
// `node test/api/shapes.js CLI FOLDER` writes them, which is how a release's go into api/released/.
import { rmSync } from 'node:fs'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { deadGateway, spawnCli } from '../support/cli.js'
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
function commandsOf(cli, folder, report, running) {
  function spawn(command, rest, options) {
    const args = `${command} ${rest} --json`.split(/ +/)
    const env = { CARPIN_ROUTERS: deadGateway, ...options?.env }
    const started = spawnCli(args, { cli, cwd: folder, home: resolve(folder, options?.home ?? 'home'), env })
    running.push(started)
    const subject = ['carpin', command, ...args.filter((arg) => /^--(?!json$)/.test(arg))].join(' ')
    function record(outcome, stdout) {
      const documents = documentsIn(stdout)
      report.add(
        `${subject} (${outcome})`,
        documents.flatMap((document) => shapeOf(document)),
      )
      return documents[0]
    }
    return { ...started, record }
  }
  return {
    async run(command, rest = '', { exit = 0, ...options } = {}) {
      const { done, record } = spawn(command, rest, options)
      const { code, stdout, stderr } = await done
      if (code !== exit) throw new Error(`carpin ${command} ${rest} exited with ${code}, not ${exit}:\n${stderr}`)
      return record(`exit ${code}`, stdout)
    },
    /** For a command that runs until `stop()`. */
    async start(command, rest = '', options = {}) {
      const { child, done, record } = spawn(command, rest, options)
      const stdout = await new Promise((resolve, reject) => {
        let text = ''
        child.stdout.on('data', (chunk) => {
          text += chunk
          if (text.endsWith('\n')) resolve(text)
        })
        done.then(({ stderr }) => reject(new Error(`carpin ${command} ended:\n${stderr}`)))
      })
      return { ...record('running', stdout), stop: () => child.kill() && done }
    },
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

/** The two reports of the command at `cli`, by file name. */
export async function takeShapes(cli) {
  const [output, replies, folder, running] = [createReport(), createReport(), temporaryFolder(), []]
  const services = [startKubo(), startPostgres()]
  try {
    const [kubo, postgres] = await Promise.all(services)
    const carpin = commandsOf(cli, folder, output, running)
    const stage = { ...carpin, folder, kubo, postgres, callerOf: (url, token) => callerOf(replies, url, token) }
    await callEveryRoute(stage, await runEveryCommand(stage))
    return { 'output.txt': output.text(), 'replies.txt': replies.text() }
  } finally {
    for (const { child } of running) child.kill('SIGKILL')
    await Promise.all(running.map(({ done }) => done))
    for (const { value } of await Promise.allSettled(services)) await value?.stop()
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [cli, folder] = process.argv.slice(2)
  writeTree(await takeShapes(resolve(cli)), folder)
}

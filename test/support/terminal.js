// Runs the command in this process: far quicker than `runCli`, where signals and pipes do not matter.
import { PassThrough, Readable } from 'node:stream'
import { run } from '../../packages/cli/src/run.ts'
import { Terminal } from '../../packages/cli/src/terminal/terminal.ts'
import { deadGateway } from './cli.js'
import { temporaryFolder } from './files.js'

/** A terminal whose `output` gathers what is written. `screen` adds to stderr and `results` to stdout, such as `{ isTTY: true }`. */
export function fakeTerminal({
  home = temporaryFolder(),
  cwd = home,
  env = {},
  input = '',
  stdin,
  screen,
  results,
} = {}) {
  const output = { stdout: '', stderr: '' }
  const stream = (name) =>
    new PassThrough().setEncoding('utf8').on('data', (text) => {
      output[name] += text
    })
  const terminal = new Terminal({
    stdin: stdin ?? Readable.from([Buffer.from(input)]),
    stdout: Object.assign(stream('stdout'), results),
    stderr: Object.assign(stream('stderr'), screen),
    env: { CARPIN_HOME: home, CARPIN_GATEWAYS: deadGateway, ...env },
    cwd: () => cwd,
  })
  return { terminal, output }
}

/** Resolves to `{ code, stdout, stderr }`. */
export async function runInProcess(args, options) {
  const { terminal, output } = fakeTerminal(options)
  const code = await run(args, terminal)
  await new Promise(setImmediate)
  return { code, ...output }
}

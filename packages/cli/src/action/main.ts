// The GitHub Action. Its inputs are read from variables and passed to the library as values: no shell sees them.
import { join } from 'node:path'
import { toCarpinError } from '@carpin/core/internal'
import { configWithEndpoint } from '../commands/archive.ts'
import { Terminal } from '../terminal/terminal.ts'
import { Runner } from './runner.ts'
import { runTask } from './tasks.ts'

const { env, stdin, stdout } = process
const runner = new Runner(env, (line) => stdout.write(line))
// With one stream, the log's lines and the commands around them cannot change places.
const terminal = new Terminal({ env, stdin, stdout, stderr: stdout, cwd: () => env.GITHUB_WORKSPACE ?? process.cwd() })
const secretKey = /token|password|secret|jwt|key$|proof|authorization|rpc|databaseUrl/i

/** Masks the settings that are secret, including those that did not come from the repository's secrets. */
function maskSecrets(value: unknown, key = ''): void {
  if (typeof value === 'string' && secretKey.test(key)) runner.mask(value)
  if (typeof value !== 'object' || value === null) return
  for (const [name, child] of Object.entries(value)) maskSecrets(child, name)
}

async function act(): Promise<boolean> {
  const pinToken = runner.input('pin-token')
  runner.mask(pinToken ?? '')
  const home = env.CARPIN_HOME ?? (env.RUNNER_TEMP && join(env.RUNNER_TEMP, 'carpin'))
  terminal.flags = { config: runner.input('config'), home }
  const endpoint = { pinEndpoint: runner.input('pin-endpoint'), pinToken }
  const config = await runner.withoutCommands(() => configWithEndpoint(terminal, endpoint))
  maskSecrets(config)

  const { outputs, lines, table, urls, annotations } = await runner.withoutCommands(async () => {
    try {
      const report = await runTask(runner, terminal, config)
      terminal.print(...report.lines)
      return report
    } finally {
      await terminal.close()
    }
  })
  for (const annotation of annotations) runner.annotate(annotation)
  runner.setOutputs(outputs)
  runner.summarize(lines, table, urls)
  return annotations.every(({ level }) => level !== 'error')
}

for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => terminal.abort())
try {
  process.exitCode = (await act()) ? 0 : 1
} catch (thrown) {
  const { message, hint } = toCarpinError(thrown)
  runner.annotate({ level: 'error', message: hint ? `${message}. ${hint}` : message })
  process.exitCode = 1
}

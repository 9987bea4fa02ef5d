import type { Notice } from '@carpin/core'
import { describeProviders } from '@carpin/core/internal'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { openPinner, readConfig } from '../common/open.ts'
import { logTo } from '../serve/log.ts'
import type { Terminal } from '../terminal/terminal.ts'

export function define(command: Command, terminal: Terminal): void {
  command.action(() => runWorker(terminal))
  addExamples(command, 'CARPIN_DATABASE_URL=postgres://db/carpin CARPIN_STORE=s3://bucket/cars carpin worker')
}

async function runWorker(terminal: Terminal): Promise<void> {
  const log = logTo(terminal)
  const onNotice = ({ level, message }: Notice): void => {
    if (level !== 'info' || !terminal.flags.quiet) log({ time: new Date().toISOString(), level, message })
  }
  const config = await readConfig(terminal)
  const pinner = await openPinner(terminal, { onNotice }, config)
  for (const { name, problem } of await describeProviders(config)) {
    if (problem) onNotice({ level: 'warn', message: `${name}: ${problem}` })
  }
  const providers = pinner.providers().map(({ name }) => name)
  terminal.result({ providers }, `Working for ${providers.join(', ') || 'no provider'}`)
  await pinner.work({ signal: terminal.signal })
}

import { once } from 'node:events'
import type { Config, Notice } from '@carpin/core'
import { describeProviders } from '@carpin/core/internal'
import { createServer, type ServerSettings, serverSettingsSchema } from '@carpin/server'
import type { Command } from 'commander'
import { addExamples } from '../common/command.ts'
import { openPinner, readConfig } from '../common/open.ts'
import { addServerFlags, type ServerFlags, serverSettings } from '../serve/flags.ts'
import { addIpfsPinnerFlags, applyIpfsPinnerFlags, fromGoFlags, type IpfsPinnerFlags } from '../serve/ipfs-pinner.ts'
import { logTo } from '../serve/log.ts'
import type { Terminal } from '../terminal/terminal.ts'

type ServeOptions = ServerFlags & IpfsPinnerFlags

const levels = ['info', 'warn', 'error', 'silent']

export function define(command: Command, terminal: Terminal): void {
  addServerFlags(command)
  addIpfsPinnerFlags(command)
  command.action((options: ServeOptions) => runServe(options, terminal))
  addExamples(command, 'carpin serve', 'carpin serve --host 0.0.0.0 --token "$TOKEN" --allowed-hosts pins.example.org')
}

export const rewriteArguments = fromGoFlags

async function providerWarnings(config: Config): Promise<string[]> {
  const providers = await describeProviders(config)
  if (providers.length > 0) return providers.flatMap(({ name, problem }) => (problem ? `${name}: ${problem}` : []))
  return ['No provider is set up, so uploads stay on this machine. Add one with "carpin provider add NAME".']
}

async function runServe(options: ServeOptions, terminal: Terminal): Promise<void> {
  const { ipfsGatewayUrls, jwt, w3AgentKey, w3DelegationFile, enableGc, ...flags } = options
  // The log's level is not known until the configuration is read.
  const early: Notice[] = []
  const sections = { server: serverSettingsSchema }
  const config = await readConfig(terminal, { sections, onNotice: (notice) => early.push(notice) })
  const settings = serverSettings(flags, terminal.env, config.server as ServerSettings | undefined)
  const { overrides, warnings, used } = applyIpfsPinnerFlags(options, config, terminal)
  settings.logLevel ??= terminal.flags.quiet ? 'warn' : 'info'
  if (used && settings.host === undefined) {
    warnings.push('Only this machine can connect. Other containers need --host, and a token or --allow-anonymous.')
  }

  const onLog = logTo(terminal)
  const onNotice = ({ level, message }: Notice): void => {
    if (levels.indexOf(level) < levels.indexOf(settings.logLevel ?? 'info')) return
    onLog({ time: new Date().toISOString(), level, message })
  }
  early.forEach(onNotice)
  const pinner = await openPinner(terminal, { ...overrides, onNotice }, config)
  const server = await createServer({ ...settings, pinner, onLog })
  try {
    const { url } = await server.listen()
    for (const message of [...warnings, ...(await providerWarnings({ ...config, ...overrides }))]) {
      onNotice({ level: 'warn', message })
    }
    terminal.result({ url, home: pinner.home }, `Listening on ${url}`)
    if (!terminal.signal.aborted) await once(terminal.signal, 'abort')
    onNotice({ level: 'info', message: 'Stopping once running requests have finished. A second signal stops at once.' })
  } finally {
    await server.close()
  }
}

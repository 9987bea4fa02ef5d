import { type Config, createPinner, type LoadConfigOptions, type Pinner } from '@carpin/core'
import { createOnlooker, loadConfigSections, type ReadConfigOptions } from '@carpin/core/internal'
import type { Terminal } from '../terminal/terminal.ts'
import { onlyGiven } from './arguments.ts'

/** Where the global flags and the variables say that the configuration is. */
export function configOptions({ flags, cwd, env, onNotice }: Terminal): LoadConfigOptions {
  return { file: flags.config, home: flags.home, cwd, env, onNotice }
}

export function readConfig(terminal: Terminal, options: ReadConfigOptions = {}): Promise<Config> {
  return loadConfigSections({ ...configOptions(terminal), ...options })
}

/** Opens the home until the command ends. Each override that is not undefined beats the configuration. */
export async function openPinner(terminal: Terminal, overrides: Config = {}, config?: Config): Promise<Pinner> {
  return openWith(createPinner, terminal, config ?? (await readConfig(terminal)), overrides)
}

/** The same for a command that only shows what the ledger holds, which then writes nothing. */
export async function openToLook(terminal: Terminal, config?: Config): Promise<Pinner> {
  return openWith(createOnlooker, terminal, config ?? (await readConfig(terminal)))
}

async function openWith(
  create: typeof createOnlooker,
  terminal: Terminal,
  config: Config,
  overrides: Config = {},
): Promise<Pinner> {
  const { onNotice, signal } = terminal
  // With no file, as in another folder than the project's, no name has left the configuration.
  const providers =
    config.configFile || Object.keys(config.providers ?? {}).length > 0 ? (config.providers ?? {}) : undefined
  const pinner = await create({ ...config, providers, onNotice, signal, ...onlyGiven(overrides) })
  terminal.defer(() => pinner.close())
  return pinner
}

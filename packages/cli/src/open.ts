import { type Config, createPinner, type LoadConfigOptions, loadConfig, type Pinner } from '@carpin/core'
import type { Terminal } from './terminal/terminal.ts'

/** The configuration, under the global flags and the variables. */
export function readConfig(terminal: Terminal, options: LoadConfigOptions = {}): Promise<Config> {
  return loadConfig({
    file: terminal.flags.config,
    home: terminal.flags.home,
    cwd: terminal.cwd,
    env: terminal.env,
    onNotice: terminal.onNotice,
    ...options,
  })
}

/** Opens the home until the command ends. Each override that is not undefined beats the configuration. */
export async function openPinner(terminal: Terminal, overrides: Config = {}, config?: Config): Promise<Pinner> {
  const pinner = await createPinner({
    ...(config ?? (await readConfig(terminal))),
    onNotice: terminal.onNotice,
    ...Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined)),
  })
  terminal.defer(() => pinner.close())
  return pinner
}

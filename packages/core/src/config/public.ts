import type { Config, LoadConfigOptions } from './types.ts'

export type { Config, LoadConfigOptions }

/** Reads the configuration file and the variables, as the command does. */
export async function loadConfig(options: LoadConfigOptions = {}): Promise<Config> {
  return (await import('./load.ts')).loadConfig(options)
}

import type { AddProviderOptions, Config, LoadConfigOptions, ProviderSummary, ProviderTypeInfo } from './types.ts'

export type { AddProviderOptions, Config, LoadConfigOptions, ProviderSummary, ProviderTypeInfo }

/** Reads the configuration file and the variables, as the command does. */
export async function loadConfig(options: LoadConfigOptions = {}): Promise<Config> {
  return (await import('./load.ts')).loadConfig(options)
}

/**
 * Checks a provider's settings, in which `${VAR}` may stand for a value, and writes them into the configuration
 * file, keeping its comments. It makes the file if need be, leaves it private to its owner, and gives its path.
 */
export async function addProvider(
  name: string,
  settings: { type: string } & Record<string, unknown>,
  options: AddProviderOptions = {},
): Promise<string> {
  return (await import('./add-provider.ts')).addProvider(name, settings, options)
}

export async function describeProviderTypes(): Promise<ProviderTypeInfo[]> {
  return (await import('./describe.ts')).describeProviderTypes()
}

/** A configuration's providers without their secrets. */
export async function describeProviders(config: Config): Promise<ProviderSummary[]> {
  return (await import('./describe.ts')).describeProviders(config)
}

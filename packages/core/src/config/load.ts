import { locate } from './locate.ts'
import type { Config, ReadConfigOptions } from './types.ts'
import { applyVariables } from './variables.ts'

export async function loadConfig(options: ReadConfigOptions): Promise<Config> {
  const { file, home, homeIsFixed } = locate(options)
  // Only a file needs yaml, which is slow to load.
  const fromFile = file ? await (await import('./file.ts')).readConfigFile(file, options) : {}
  const config = await applyVariables(fromFile, options)
  return { ...config, home: homeIsFixed ? home : (config.home ?? home), configFile: file }
}

import { locate } from './locate.ts'
import type { Config, ReadConfigOptions } from './types.ts'
import { applyVariables } from './variables.ts'

export async function loadConfig(options: ReadConfigOptions): Promise<Config> {
  const { file, hidden, home, homeIsFixed } = locate(options)
  // Only a file needs yaml, which is slow to load.
  const fromFile = file ? await (await import('./file.ts')).readConfigFile(file, options) : {}
  const config = await applyVariables(fromFile, options)
  // A file that names a home of its own has left the usual one, and that one's file.
  if (file && hidden && (homeIsFixed || (config.home ?? home) === home)) {
    const message = await (await import('./hidden.ts')).describeHidden(hidden, file, config)
    if (message) options.onNotice?.({ level: 'warn', message })
  }
  return { ...config, home: homeIsFixed ? home : (config.home ?? home), configFile: file }
}

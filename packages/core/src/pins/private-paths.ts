import type { Config } from '../config/types.ts'
import type { Context } from '../features/context.ts'

/** What a folder is packed without, since what is published cannot be taken back. */
export function privatePaths({ home, store, options }: Context): string[] {
  const { configFile, configHoldsSecrets }: Config = options
  return [home, store.backend.local && store.backend.label, configHoldsSecrets && configFile].flatMap(
    (path) => path || [],
  )
}

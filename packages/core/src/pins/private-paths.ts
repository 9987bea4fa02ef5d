import type { PinsContext } from './context.ts'

interface ConfigOrigin {
  home?: string | undefined
  configFile?: string | undefined
  configHoldsSecrets?: boolean | undefined
}

/** What a folder is packed without, since what is published cannot be taken back. */
export function privatePathsOf({ home, configFile, configHoldsSecrets }: ConfigOrigin): string[] {
  return [home, configHoldsSecrets && configFile].flatMap((path) => path || [])
}

/** Those of an open home, whose store may lie outside it. */
export function privatePaths({ home, options, store: { backend } }: PinsContext): string[] {
  return [...privatePathsOf({ ...options, home }), ...(backend.local ? [backend.label] : [])]
}

import type { PinnerOptions } from '../options.ts'
import type { JsonSchema } from '../util/json-schema.ts'
import type { Notice } from '../util/progress.ts'

export type Environment = Record<string, string | undefined>

/** Pass it to `createPinner` as it is. */
export interface Config extends PinnerOptions {
  /** The file that was read, if there was one. */
  configFile?: string | undefined
  /** Whether that file has a secret written out in it. Folders are then packed without it. */
  configHoldsSecrets?: boolean | undefined
  /** The server's section, as it is written. `loadConfig` does not check it. */
  server?: Record<string, unknown> | undefined
}

export interface LoadConfigOptions {
  /** Beats `CARPIN_CONFIG` and the search. It must exist. */
  file?: string | undefined
  /** Beats `CARPIN_HOME` and the file's `home`. */
  home?: string | undefined
  cwd?: string | undefined
  env?: Environment | undefined
  onNotice?: ((notice: Notice) => void) | undefined
}

export interface ReadConfigOptions extends LoadConfigOptions {
  /** The JSON Schemas of further top-level keys, such as `server`. */
  sections?: Record<string, JsonSchema> | undefined
}

export interface AddProviderOptions extends LoadConfigOptions {
  /** Replaces a provider of the same name. */
  replace?: boolean | undefined
}

/** What a type of provider takes. */
export interface ProviderTypeInfo {
  type: string
  summary: string
  keys: { key: string; description?: string | undefined; required: boolean; secret: boolean }[]
}

/** A configured provider, safe to show. */
export interface ProviderSummary {
  name: string
  type: string
  /** Origins alone, since the rest of a URL may hold a secret. */
  url?: string | undefined
  gateway?: string | undefined
  /** Why it cannot be used, such as a variable that is not set. */
  problem?: string | undefined
}

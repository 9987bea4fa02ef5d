import type { JsonSchema } from '../json-schema.ts'
import type { PinnerOptions } from '../options.ts'
import type { Notice } from '../progress.ts'

export type Environment = Record<string, string | undefined>

/** Pass it to `createPinner` as it is. */
export interface Config extends PinnerOptions {
  /** The file that was read, if there was one. */
  configFile?: string | undefined
  /** The server's section. It is checked only against a schema given in `sections`. */
  server?: Record<string, unknown> | undefined
}

export interface LoadConfigOptions {
  /** Beats `CARPIN_CONFIG` and the search. It must exist. */
  file?: string | undefined
  /** Beats `CARPIN_HOME` and the file's `home`. */
  home?: string | undefined
  cwd?: string | undefined
  env?: Environment | undefined
  /** The JSON Schemas of further top-level keys, such as `server`. */
  sections?: Record<string, JsonSchema> | undefined
  onNotice?: ((notice: Notice) => void) | undefined
}

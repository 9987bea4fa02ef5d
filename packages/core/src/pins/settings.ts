import { type JsonSchema, objectSchema } from '../util/json-schema.ts'
import { type Duration, durationSchema } from '../util/units.ts'

export interface ReplicationSettings {
  /** How many copies a pin wants unless it says. One at each provider by default. */
  copies?: number | undefined
  retry?:
    | {
        /** Tries in a row before a copy counts as failed. 6 by default. */
        attempts?: number | undefined
        /** The first wait, which doubles up to `maxDelay`. 500ms and 1m by default. */
        minDelay?: Duration | undefined
        maxDelay?: Duration | undefined
        /** How long a call waits for an accepted copy to be confirmed. 10m by default. */
        confirmTimeout?: Duration | undefined
      }
    | undefined
}

export const replicationSettingsSchema: Record<string, JsonSchema> = {
  copies: { type: 'integer', minimum: 1 },
  retry: objectSchema({
    attempts: { type: 'integer', minimum: 1 },
    minDelay: durationSchema,
    maxDelay: durationSchema,
    confirmTimeout: durationSchema,
  }),
}

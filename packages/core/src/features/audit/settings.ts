import { type JsonSchema, objectSchema } from '../../util/json-schema.ts'
import { type Duration, durationSchema } from '../../util/units.ts'

/** The smallest sample that catches a loss of 1% of the blocks 99 times in 100. */
export const defaultSample = 459

export interface AuditSettings {
  audit?:
    | {
        /** How often background work audits each pin. 7d by default; 0 for never. */
        every?: Duration | undefined
        /** Blocks to ask each copy for. 459 by default. */
        sample?: number | undefined
        /** Whether scheduled audits also repair what they find lost. */
        repair?: boolean | undefined
      }
    | undefined
}

/** The schema of each top-level key above. */
export const auditSettingsSchema: Record<string, JsonSchema> = {
  audit: {
    description: 'how copies are audited',
    ...objectSchema({
      every: { ...durationSchema, description: 'how often serve and worker audit each pin, such as 7d; 0 for never' },
      sample: { type: 'integer', minimum: 1, description: 'a number of blocks to ask each copy for' },
      repair: { type: 'boolean', description: 'whether scheduled audits also repair what they find lost' },
    }),
  },
}

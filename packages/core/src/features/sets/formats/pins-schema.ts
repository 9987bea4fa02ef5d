import type { ProfileName } from '../../../format/unixfs/types.ts'
import { profileNames } from '../../../format/unixfs/write/profiles.ts'
import { type JsonSchema, objectSchema } from '../../../util/json-schema.ts'
import { policySchemas } from '../settings.ts'

export interface PinsFileDefaults {
  providers?: string[]
  copies?: number
  keep?: number
  profile?: ProfileName
  hidden?: boolean
  ignore?: string[]
}

export interface PinsFileEntry extends PinsFileDefaults {
  source: string
  wrap?: boolean
}

export interface PinsFile extends PinsFileDefaults {
  pins: Record<string, string | PinsFileEntry> | null
}

const defaults = {
  providers: policySchemas.to,
  copies: policySchemas.copies,
  keep: policySchemas.keep,
  profile: { enum: profileNames, description: 'the profile that paths are packed with' },
  hidden: { type: 'boolean', description: 'whether to pack names that start with a dot' },
  ignore: { type: 'array', items: { type: 'string' }, description: 'globs to leave out of a folder' },
}

const source = {
  type: 'string',
  minLength: 1,
  description: 'a path from the folder of this file, a CID, or an ipns:// name',
}

const wrap = { type: 'boolean', description: 'whether to put the path in a folder, under its own name' }

/** Published as schemas/pins.schema.json. */
export const pinsFileSchema: JsonSchema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'carpin pins.yaml',
  ...objectSchema(
    {
      $schema: { type: 'string', description: 'where editors find this schema' },
      ...defaults,
      pins: {
        type: ['object', 'null'],
        description: 'what to pin, by name',
        propertyNames: { minLength: 1, maxLength: 255 },
        additionalProperties: {
          ...objectSchema({ source, ...defaults, wrap }, ['source']),
          ...source,
          type: ['string', 'object'],
        },
      },
    },
    ['pins'],
  ),
}

// The two documents of an IPFS Consortium. Keys that are not known here are let through.
import { CarpinError } from '../../../util/errors.ts'
import type { JsonSchema } from '../../../util/json-schema.ts'
import { quoted } from '../../lists/entries.ts'
import { type Source, tryRemoteSource } from '../source.ts'

type Quota = string | number

export interface Member {
  ensname: string
  quotum: Quota
  /** These take the place of the member's ENS text records. */
  manifest?: string
  receipts?: string
  /** The CID of the first receipt in the member's signed chain. */
  anchor?: string
}

export interface Consortium {
  quotum: Quota
  members: Member[]
}

export interface Manifest {
  pin: string[]
  unpin?: string[]
}

export const maxDocumentSize = 2_000_000

const text = { type: 'string', minLength: 1 }
const texts = { type: 'array', items: { type: 'string' } }
const quotum = { type: ['string', 'integer'], pattern: '^\\d{1,30}$', minimum: 0, description: 'a number of bytes' }

export const consortiumSchema: JsonSchema = {
  type: 'object',
  required: ['type', 'quotum', 'members'],
  properties: {
    type: { enum: ['consortium'] },
    quotum,
    members: {
      type: 'array',
      items: {
        type: 'object',
        required: ['ensname', 'quotum'],
        properties: { ensname: { ...text, maxLength: 255 }, quotum, manifest: text, receipts: text, anchor: text },
      },
    },
  },
}

/** Its own `quotum` is not read, since the consortium's figure beats it. */
export const manifestSchema: JsonSchema = {
  type: 'object',
  required: ['type', 'pin'],
  properties: { type: { enum: ['manifest'] }, pin: texts, unpin: texts },
}

/** Where a member says that a document is. Members are strangers, so it can be no file or URL. */
export function sourceIn(address: string): Source {
  const source = tryRemoteSource(address.trim())
  if (source) return source
  throw new CarpinError('invalid_input', `${quoted(address)} is not an /ipfs/ or /ipns/ path`)
}

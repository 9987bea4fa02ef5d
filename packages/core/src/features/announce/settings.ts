import type { ProviderConfig } from '../../providers/adapters/config.ts'
import type { Provider } from '../../providers/provider.ts'
import type { JsonSchema } from '../../util/json-schema.ts'
import type { Context } from '../context.ts'
import type { KeySettings } from '../keys.ts'

export interface AnnounceSettings {
  /** The IPNI indexers that are told what a `publicUrl` holds. cid.contact by default, unless that URL is private. */
  indexers?: string[] | undefined
}

export type AnnounceContext = Context<
  AnnounceSettings & KeySettings & { providers?: Record<string, ProviderConfig | Provider> | undefined }
>

export const announceSettingsSchema: Record<string, JsonSchema> = {
  indexers: {
    type: 'array',
    description: 'the IPNI indexers that are told what a publicUrl holds',
    items: { type: 'string', pattern: '^https?://\\S+$', description: 'an origin such as https://cid.contact' },
  },
}

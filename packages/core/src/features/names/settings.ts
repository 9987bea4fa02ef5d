import { type JsonSchema, objectSchema } from '../../util/json-schema.ts'
import { type Duration, durationSchema } from '../../util/units.ts'

export interface NamesSettings {
  names?:
    | {
        /** Addresses such as `1.1.1.1` or `10.0.0.2:5353`, for DNSLink. The system's by default. */
        dnsServers?: string[] | undefined
        /** An Ethereum JSON-RPC URL, for ENS. */
        ethereumRpc?: string | undefined
        /** The ENS registry's address, for a chain where it is not the usual one. */
        ensRegistry?: string | undefined
        /** Private addresses or CIDR ranges to which an ENS resolver may send a lookup. None by default. */
        allowAddresses?: string[] | undefined
        /** How long one lookup may take. 20s by default. */
        timeout?: Duration | undefined
      }
    | undefined
}

export const namesSettingsSchema: Record<string, JsonSchema> = {
  names: {
    description: 'how IPNS, DNSLink and ENS names are resolved',
    ...objectSchema({
      dnsServers: {
        type: 'array',
        minItems: 1,
        description: "the DNS servers to ask in place of the system's",
        items: { type: 'string', description: 'an IP address, with or without a port' },
      },
      ethereumRpc: { type: 'string', pattern: '^https?://\\S+$', description: 'an Ethereum JSON-RPC URL' },
      ensRegistry: { type: 'string', pattern: '^0x[0-9a-fA-F]{40}$', description: "the ENS registry's address" },
      allowAddresses: {
        type: 'array',
        description: 'the private addresses to which an ENS resolver may send a lookup',
        items: { type: 'string', description: 'an IP address or a CIDR range' },
      },
      timeout: { ...durationSchema, description: 'how long one lookup may take, such as 20s' },
    }),
  },
}

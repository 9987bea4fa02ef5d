// Publishers that hold no credentials. They give the record for the user to set, and read the name as anyone would.

import { parseCid } from '../../util/cid.ts'
import { CarpinError, hasCode, unless } from '../../util/errors.ts'
import { parseDuration } from '../../util/units.ts'
import { parseName } from '../names/name.ts'
import type { Names } from '../names/names.ts'
import { lastTarget, type Outcome, type Pointer, type Publisher, type PublisherParts } from './publisher.ts'
import { pointerOf } from './records.ts'
import type { DnslinkPublisherConfig, EnsPublisherConfig } from './settings.ts'

interface ByHand {
  address: string
  ttlMs: number
  recordFor(cid: string): Outcome['record']
}

function byHand({ known }: PublisherParts<unknown>, names: Names, { address, ttlMs, recordFor }: ByHand): Publisher {
  async function read(signal: AbortSignal): Promise<Pointer[]> {
    const found = await unless('not_found', names.resolve(address, { fresh: true, signal }))
    if (!found) return []
    // Nobody says when it was set, so a change counts from when this home first sees it.
    const last = known?.address === address ? lastTarget([pointerOf(known)], found.path) : undefined
    return [{ value: found.path, ttlMs, last }]
  }
  return {
    address,
    read,
    async publish(cid, signal) {
      // The record is worth giving even where the name cannot be read.
      const [pointer] = await read(signal).catch(() => [])
      signal.throwIfAborted()
      return { pointer, record: recordFor(cid) }
    },
  }
}

export function domainOf({ label, config }: PublisherParts<DnslinkPublisherConfig>): string {
  try {
    const { kind, id } = parseName(config.domain.replace(/^_dnslink\./i, ''))
    if (kind === 'dns') return id
  } catch (error) {
    if (!hasCode(error, 'invalid_argument')) throw error
  }
  throw new CarpinError('invalid_config', `publishers.${label}.domain is not a domain in DNS, such as example.org`)
}

export function openDnslink(parts: PublisherParts<DnslinkPublisherConfig>, names: Names): Publisher {
  const domain = domainOf(parts)
  return byHand(parts, names, {
    address: `ipns://${domain}`,
    ttlMs: parseDuration(parts.config.ttl ?? '5m'),
    recordFor: (cid) => ({ name: `_dnslink.${domain}`, type: 'TXT', value: `dnslink=/ipfs/${cid}` }),
  })
}

export function openEns(parts: PublisherParts<EnsPublisherConfig>, names: Names): Publisher {
  const name = parts.config.name.toLowerCase().replace(/\.$/, '')
  return byHand(parts, names, {
    address: `${name.endsWith('.eth') ? 'ipns' : 'ens'}://${name}`,
    // ENS has no time to live for content, so this allows for the caches of gateways.
    ttlMs: parseDuration('5m'),
    recordFor: (cid) => ({
      name,
      type: 'contenthash',
      value: `0xe301${Buffer.from(parseCid(cid).toV1().bytes).toString('hex')}`,
    }),
  })
}

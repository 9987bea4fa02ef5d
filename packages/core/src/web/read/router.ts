import type { CID } from 'multiformats/cid'
import { entityOf, hashKey, lineOf, type Wanted } from '../../format/unixfs/read/wanted.ts'
import { largestAnswer, listIn, mostAddressesEach, originsIn, recordTypes, urlAt } from '../../net/router-records.ts'
import { allEnded, withDeadline } from '../../util/abort.ts'
import { CarpinError, hasCode } from '../../util/errors.ts'
import { formatDuration } from '../../util/units.ts'
import { atMost, fetchBody } from './request.ts'

const mostFromOneLookup = 8

/**
 * A page cannot see where a name leads, so a stranger must have a certificate for a public name. A router on plain HTTP
 * is the user's own, and may name its own host too.
 */
export function maySendTo(router: URL, { protocol, hostname }: URL): boolean {
  if (router.protocol === 'http:' && hostname === router.hostname) return true
  const isPublicName = /\.[a-z][\w-]*$/.test(hostname) && !/\.(localhost|local|internal|arpa)$/.test(hostname)
  return protocol === 'https:' && isPublicName
}

/** It gives no block, but the origins of those who say that they hold the root, the block itself, or its file. */
export class RouterSource {
  readonly label: string
  readonly #url: URL
  readonly #limitMs: number
  readonly #lookedUp = new Set<string>()
  #hasNamed = false

  constructor(text: string, stallMs: number) {
    const url = URL.canParse(text) ? new URL(text) : undefined
    if (!url || !/^https?:$/.test(url.protocol)) {
      throw new CarpinError('invalid_config', 'A router is not an http or https URL', {
        hint: 'Write it like https://example.org.',
      })
    }
    this.label = `the router ${url.origin}`
    this.#url = url
    this.#limitMs = stallMs / 2
  }

  async ask(wanted: Wanted, found: (origin: string) => void, signal: AbortSignal): Promise<never> {
    const cids = new Map([lineOf(wanted)[0] as Wanted, entityOf(wanted), wanted].map(({ cid }) => [hashKey(cid), cid]))
    const unasked = [...cids].filter(([key]) => !this.#lookedUp.has(key))
    await allEnded(unasked.map(([key, cid]) => this.#lookUp(cid, found, signal).then(() => this.#lookedUp.add(key))))
    const named = this.#hasNamed ? 'named providers that did not give it' : 'knows no provider that a page can reach'
    throw new CarpinError('not_found', `it ${named}`)
  }

  async #lookUp(cid: CID, found: (origin: string) => void, outer: AbortSignal): Promise<void> {
    const late = new CarpinError('timeout', `it did not answer for ${formatDuration(this.#limitMs)}`)
    let room = mostFromOneLookup
    try {
      await withDeadline(this.#limitMs, late, [outer], async (signal) => {
        for await (const record of this.#records(cid, signal)) {
          const origins = originsIn(record).filter((origin) => maySendTo(this.#url, new URL(origin)))
          for (const origin of origins.slice(0, mostAddressesEach)) {
            this.#hasNamed = true
            found(origin)
            if (--room === 0) return
          }
        }
      })
    } catch (error) {
      // A router that searches the DHT goes on for long after it has named the first peers.
      if (outer.aborted || (room === mostFromOneLookup && !hasCode(error, 'not_found'))) throw error
    }
  }

  async *#records(cid: CID, signal: AbortSignal): AsyncGenerator<unknown> {
    let isLines = false
    const body = fetchBody(urlAt({ url: this.#url.href }, `providers/${cid.toV1()}`), {
      accept: recordTypes,
      stallMs: 2 * this.#limitMs,
      signal,
      mayRedirect: true,
      onType: (type) => (isLines = type.includes('ndjson')),
    })
    const decoder = new TextDecoder()
    let text = ''
    for await (const chunk of atMost(largestAnswer, body)) {
      text += decoder.decode(chunk, { stream: true })
      if (!isLines) continue
      const lines = text.split('\n')
      text = lines.pop() as string
      yield* lines.map(parse)
    }
    yield* isLines ? [parse(text)] : listIn(parse(text)?.Providers)
  }
}

function parse(text: string): { Providers?: unknown } | undefined {
  try {
    return text.trim() ? JSON.parse(text) : undefined
  } catch {
    throw new CarpinError('remote_error', 'it sent something other than JSON')
  }
}

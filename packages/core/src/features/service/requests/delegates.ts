import { createHash } from 'node:crypto'
import { base58btc } from 'multiformats/bases/base58'
import type { ServiceContext } from '../context.ts'

const maxDelegates = 20
const keepMs = 60_000
const keepFailureMs = 5000
const askTimeoutMs = 5000

/** The API demands a delegate, and Kubo's client a peer id in it. This one is the hash of no key, and has no address. */
function nobody(): string {
  const digest = createHash('sha256').update('carpin has no delegate').digest()
  return `/p2p/${base58btc.baseEncode(Buffer.concat([Buffer.of(0x12, 0x20), digest]))}`
}

async function askNodes({ providers, calls }: ServiceContext): Promise<string[]> {
  const nodes = [...providers].filter(([, provider]) => provider.fetchCar && provider.origins)
  const addresses = nodes.map(([name]) =>
    calls
      .run(name, async (provider, call) => (await provider.origins?.(call)) ?? [], {
        signal: AbortSignal.timeout(askTimeoutMs),
        policy: { attempts: 1, minDelayMs: 0, maxDelayMs: 0 },
      })
      .catch(() => []),
  )
  return [...new Set((await Promise.all(addresses)).flat())].slice(0, maxDelegates)
}

/** Only the first call waits for the nodes, so one that hangs does not slow every request. */
export function createDelegates(context: ServiceContext): () => Promise<string[]> {
  let known: Promise<string[]> | undefined
  let staleAt = Number.POSITIVE_INFINITY

  async function refresh(): Promise<string[]> {
    staleAt = Number.POSITIVE_INFINITY
    const found = context.settings.delegates ?? (await askNodes(context))
    const delegates = found.length > 0 ? found : [nobody()]
    known = Promise.resolve(delegates)
    staleAt = Date.now() + (found.length > 0 ? keepMs : keepFailureMs)
    return delegates
  }
  return () => {
    known ??= refresh()
    if (Date.now() > staleAt) void refresh()
    return known
  }
}

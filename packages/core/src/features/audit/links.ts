// Checks that the links in the audited roots lead to content that is pinned.
import { parseCid, rootKey } from '../../util/cid.ts'
import { eachAtOnce } from '../../util/each-at-once.ts'
import type { Context } from '../context.ts'
import { type Holder, LinkTracer, rootsAtOnce } from '../links/tracer.ts'
import type { LinkSummary } from '../links/types.ts'
import type { AuditOptions } from './types.ts'

export async function auditLinks(
  context: Context,
  holders: Holder[],
  { providers, onLink = () => {}, signal }: Pick<AuditOptions, 'providers' | 'onLink'> & { signal: AbortSignal },
): Promise<LinkSummary> {
  const tracer = new LinkTracer(context, { signal, providers, onLink })

  async function isPinned(root: string): Promise<boolean> {
    for await (const { state, copies } of context.pins.list({ cids: [root] })) {
      const isCopied = copies.some((copy) => copy.state === 'pinned' && (providers?.includes(copy.provider) ?? true))
      if (isCopied || (state === 'pinned' && !providers)) return true
    }
    return false
  }

  async function isInPinned(root: string): Promise<boolean> {
    if (await isPinned(root)) return true
    const cid = parseCid(root)
    // The store has no block list of a root that a provider had already.
    const met = tracer.holderOf(cid)
    if (met && (await isPinned(rootKey(met.cid)))) return true
    for (const above of await context.store.rootsHolding(cid)) if (await isPinned(above)) return true
    return false
  }

  await eachAtOnce(holders, rootsAtOnce, async (holder) =>
    tracer.read(holder, { size: (await context.store.describe(holder.cid))?.size }),
  )
  const reason = `that CID is in nothing that is pinned${providers ? ` at ${providers.join(' or ')}` : ''}`
  await tracer.trace((destinations) =>
    eachAtOnce(destinations, rootsAtOnce, async (destination) => {
      signal.throwIfAborted()
      if (!(await isInPinned(destination.root))) destination.trouble = { verdict: 'dead', reason }
    }),
  )
  return tracer.summary
}

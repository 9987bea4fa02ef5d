// What a consortium member's signed receipts say that it holds.
import { withSignals } from '../../../util/abort.ts'
import { rootKey } from '../../../util/cid.ts'
import { toCarpinError } from '../../../util/errors.ts'
import { claimedAnchor, followChain } from '../../receipts/follow.ts'
import { readManifest } from '../../receipts/manifest.ts'
import type { ManifestEntry } from '../../receipts/types.ts'
import type { Reading } from '../contents.ts'
import type { MemberStatus } from '../types.ts'
import { withChain } from './chain.ts'
import { type Member, sourceIn } from './consortium-documents.ts'

type Proof = NonNullable<MemberStatus['proof']>

/** An endless chain must not hold up the sync. */
const patienceMs = 120_000

/** A pin alone is only a promise: it counts once an audit has read blocks back from the member's own storage. */
function isProven({ stored, audit, copies }: ManifestEntry): boolean {
  if (stored && audit?.verdict === 'held') return true
  return copies.some((copy) => copy.state === 'pinned' && copy.audit?.verdict === 'held')
}

/** Undefined for a member that publishes no receipts. A bad chain is that member's fault, and is only reported. */
export async function readProof(
  given: Reading,
  name: string,
  member: Member,
  roots: Set<string>,
): Promise<Proof | undefined> {
  const read = async (signal: AbortSignal): Promise<Proof | undefined> => {
    const reading = { ...given, options: { ...given.options, signal } }
    const { context, names, options } = reading
    const usesEns = member.manifest === undefined
    const address =
      member.receipts ?? (usesEns ? await names.ensText(name, 'consortiumReceipts', signal).catch(() => '') : '')
    if (address.trim() === '') return undefined
    return withChain(reading, sourceIn(address), async (head, blocks) => {
      // With no anchor in the consortium's document, the member's name vouches for the chain.
      const anchor = member.anchor ?? (await claimedAnchor(blocks, head, signal))
      const receipt = await followChain(context, blocks, head, {
        anchor,
        signal,
        remember: !options.dryRun && !options.check,
      })
      const held = new Set<string>()
      for await (const entry of readManifest(blocks, receipt, signal)) {
        if (roots.has(rootKey(entry.root)) && isProven(entry)) held.add(rootKey(entry.root))
      }
      return { receipt: receipt.cid, date: receipt.manifest?.date ?? receipt.date, held: held.size, of: roots.size }
    })
  }
  try {
    return await withSignals([given.options.signal, AbortSignal.timeout(patienceMs)], read)
  } catch (error) {
    given.options.signal?.throwIfAborted()
    return { held: 0, of: roots.size, error: toCarpinError(error, 'Cannot read its receipts').message }
  }
}

// Copies that a set found at a provider rather than made. Whoever made one, such as another home, may remove it.
import { askAbout } from '../../pins/ask.ts'
import { foundCopies } from '../../pins/queries.ts'
import { isDenial } from '../../pins/state.ts'
import { Breaker } from '../../providers/breaker.ts'
import { impatientPolicy } from '../../providers/policy.ts'
import { rootKey, tryParseCid } from '../../util/cid.ts'
import { toCarpinError } from '../../util/errors.ts'
import { mapLimited } from '../../util/map-limited.ts'
import type { CallOptions } from '../../util/progress.ts'
import type { Context } from '../context.ts'

type Found = Awaited<ReturnType<typeof foundCopies>>[number]

/** Past this many, the account's list takes fewer requests than a question for each. */
const mostAskedSingly = 10
const questionsAtOnce = 8

/** Those copies of the owner's pins that their provider says are gone. One that cannot be asked is warned of. */
export async function goneCopies(context: Context, owner: string, { signal }: CallOptions): Promise<Found[]> {
  const found = await foundCopies(context.ledger.db, owner)
  const options = { signal, policy: impatientPolicy, breaker: new Breaker({ failures: 1 }) }
  const goneAt = async (name: string): Promise<Found[]> => {
    const copies = found.filter(({ provider }) => provider === name)
    try {
      const doubted = copies.length > mostAskedSingly ? await unlisted(context, name, copies, signal) : copies
      // A listing may be short, so only the provider's word on the root itself counts as a loss.
      const answers = await mapLimited(doubted, questionsAtOnce, async (copy) =>
        isDenial(await askAbout(context.calls, copy, options)) ? [copy] : [],
      )
      return answers.flat()
    } catch (thrown) {
      signal?.throwIfAborted()
      const { code, message } = toCarpinError(thrown)
      if (code === 'unsupported') return []
      context.notify({ level: 'warn', message: `The copies that others made at ${name} were not checked: ${message}` })
      return []
    }
  }
  return (await Promise.all([...context.providers.keys()].map(goneAt))).flat()
}

async function unlisted({ calls }: Context, name: string, copies: Found[], signal?: AbortSignal): Promise<Found[]> {
  const unseen = new Set(copies.map(({ root }) => root))
  const { provider, call } = calls.open(name, signal)
  for await (const { cid, state } of provider.list(call)) {
    const root = tryParseCid(cid)
    if (root && state === 'pinned') unseen.delete(rootKey(root))
    if (unseen.size === 0) break
  }
  return copies.filter(({ root }) => unseen.has(root))
}

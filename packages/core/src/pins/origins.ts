import { CarpinError } from '../util/errors.ts'
import { originsOf } from './content.ts'
import { copiesOf } from './queries.ts'
import type { Round } from './round.ts'
import { isConfirmed, isUnderway } from './state.ts'

/**
 * Where a provider that pins by CID can fetch the content. Undefined while the only copies that would serve it are
 * still on their way.
 */
export async function findOrigins(round: Round): Promise<string[] | undefined> {
  const { ledger, providers, calls, policy } = round.context
  const { root, cid, provider: name } = round.copy
  const serving = (await copiesOf(ledger.db, root)).filter((copy) => {
    const provider = providers.get(copy.provider)
    return copy.provider !== name && provider && provider.limits?.servesIpfs !== false
  })
  const pins = await round.pins()
  const holders = serving.filter(isConfirmed).map((copy) => copy.provider)

  if (holders.length === 0) {
    const isComing = serving.some((copy) => isUnderway(copy) && !copy.error && providers.get(copy.provider)?.put)
    if (isComing && Date.now() < round.copy.updated_at + policy.confirmTimeoutMs) return undefined
    if (pins.every((pin) => pin.source === null) && originsOf(pins).length === 0) {
      throw new CarpinError('unsupported', `${name} can only pin by CID, and no other provider serves ${cid}`, {
        hint: 'Pin it also to a provider that takes uploads and serves the IPFS network',
        retryable: serving.length > 0,
      })
    }
  }

  const sources = [...new Set([...holders, ...pins.map((pin) => pin.source ?? '')])]
  const found = await Promise.all(
    sources
      .filter((source) => providers.get(source)?.origins)
      .map((source) =>
        calls
          .run(source, async (provider, call) => provider.origins?.(call), { signal: round.options.signal })
          // Origins only speed the search up.
          .catch(() => undefined),
      ),
  )
  return [...new Set([...found.flatMap((origins) => origins ?? []), ...originsOf(pins)])]
}

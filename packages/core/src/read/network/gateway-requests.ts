// What to ask a trustless gateway, for a block at a given place.
import type { IpfsAddress } from '../../format/address.ts'
import { addressOf, type EntityBytes, entityOf, type Scope, type Wanted } from '../../format/unixfs/read/wanted.ts'

export interface CarRequest {
  address: IpfsAddress
  scope: Scope
  bytes?: EntityBytes | undefined
  /** The block whose subtree the answer is drawn from. */
  top: Wanted
  /** Set where the answer also holds the block's siblings, which other lanes would otherwise each ask for again. */
  wide?: boolean | undefined
}

/** Starts from the lowest CID that can express the goal, so that nothing comes a second time. */
export function requestByCid(wanted: Wanted): CarRequest {
  const { path, scope, bytes } = wanted.goal
  // A byte range and a name mean something only to the whole file or folder.
  const top = (wanted.span && bytes) || (path.length > 0 && !wanted.names) ? entityOf(wanted) : wanted
  return { address: { root: top.cid, path }, scope, bytes, top }
}

/** The same through `root/path`, for a gateway that serves only the roots that were pinned. */
export function requestByPath(wanted: Wanted): CarRequest {
  const { goal, span } = wanted
  const { root, path } = addressOf(wanted)
  const top = entityOf(wanted)
  const request = { address: { root, path: [...path, ...goal.path] }, scope: goal.scope, bytes: goal.bytes, top }
  if (top === wanted || goal.path.length > 0 || goal.bytes) return request
  if (span && span.end > span.start) {
    return { ...request, scope: 'entity', bytes: { from: span.start, to: span.end - 1 }, top: wanted }
  }
  return { ...request, scope: wanted.size === undefined ? 'all' : 'entity', wide: true }
}

export function carQuery({ scope, bytes }: CarRequest, repeats: boolean): Record<string, string> {
  const range: Record<string, string> = bytes ? { 'entity-bytes': `${bytes.from}:${bytes.to ?? '*'}` } : {}
  return { format: 'car', 'dag-scope': scope, ...range, 'car-order': 'dfs', 'car-dups': repeats ? 'y' : 'n' }
}

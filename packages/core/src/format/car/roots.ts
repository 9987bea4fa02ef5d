import type { CID } from 'multiformats/cid'
import { rootKey } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import { inlineBlock } from './hash.ts'
import { codecs } from './links.ts'

/** `bafkqaaa`, which tools that split a DAG write as the root of the parts that have none. */
const isPlaceholder = (root: CID): boolean => root.code === codecs.raw && inlineBlock(root)?.length === 0

/** Each root that some CARs name, once. The empty file counts only where there is nothing else in them. */
export function rootsAmong(named: CID[], hasBlocks: boolean): CID[] {
  const roots = new Map<string, CID>()
  for (const root of named) if (!roots.has(rootKey(root))) roots.set(rootKey(root), root)
  return [...roots.values()].filter((root) => !isPlaceholder(root) || (!hasBlocks && roots.size === 1))
}

export function noRoot(): CarpinError {
  return new CarpinError('invalid_car', 'The CAR is not valid: it names no root, or only the placeholder bafkqaaa', {
    hint: 'If it is one part of a DAG, give all the parts together.',
  })
}

import type { Context } from '../../context.ts'
import type { Pin } from '../../pins/pin.ts'
import type { ManifestEntry } from '../types.ts'

/** Marks the pins of the chain itself, and holds the anchor. */
export const chainMetaKey = 'carpin-receipts'

function toEntry({ name, cid, size, state, stored, copies }: Pin): ManifestEntry {
  return { name, root: cid, size, state, stored, copies: copies.map(({ provider, state }) => ({ provider, state })) }
}

/** What the ledger says of each pin, newest first. */
export async function* manifestEntries(
  { pins }: Context,
  owner: string | undefined,
  signal: AbortSignal,
): AsyncGenerator<ManifestEntry> {
  for await (const pin of pins.list({ owner })) {
    signal.throwIfAborted()
    if (pin.meta[chainMetaKey] === undefined) yield toEntry(pin)
  }
}

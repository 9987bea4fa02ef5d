import { readCar } from '../../format/car/read.ts'
import type { Block, Car } from '../../format/car/types.ts'
import { allEnded } from '../../util/abort.ts'
import { collect } from '../../util/collect.ts'
import type { ProviderCall } from '../provider.ts'
import { type Rpc, unlessNotFound } from './rpc.ts'

const blocksAtOnce = 16

export async function readLocalBlock(rpc: Rpc, cid: string, call: ProviderCall): Promise<Buffer | undefined> {
  const chunks = await unlessNotFound(collect(rpc.bytes(call, 'block/get', { query: { arg: cid, offline: true } })))
  return chunks && Buffer.concat(chunks)
}

/**
 * Readies a damaged copy for an import, which skips every block that Kubo believes it has. Reading a lost block
 * corrects that belief; a corrupt one has to be removed. Gives the corrupt blocks that Kubo would not let go of.
 */
export async function clearDamage(rpc: Rpc, car: Car, call: ProviderCall): Promise<string[]> {
  const corrupt: string[] = []
  const compare = async ({ cid, bytes }: Block): Promise<void> => {
    const held = await call.retry(() => readLocalBlock(rpc, cid.toString(), call))
    if (held && !held.equals(bytes)) corrupt.push(cid.toString())
  }
  const batch: Block[] = []
  for await (const block of readCar(car.read(), { verify: false, maxBlockSize: car.size, signal: call.signal })) {
    if (batch.push(block) === blocksAtOnce) await allEnded(batch.splice(0).map(compare))
  }
  await allEnded(batch.map(compare))
  if (corrupt.length === 0) return []

  // Kubo removes no block of a pin. The import that follows pins the root again.
  await unlessNotFound(collect(rpc.values(call, 'pin/rm', { query: { arg: car.root.toString() } })))
  const kept: string[] = []
  while (corrupt.length > 0) {
    const query = { arg: corrupt.splice(0, 100), force: true }
    for await (const { Hash, Error: refusal } of rpc.values<{ Hash: string; Error?: string }>(call, 'block/rm', {
      query,
    })) {
      if (refusal) kept.push(Hash)
    }
  }
  return kept
}

import type { CID } from 'multiformats/cid'
import { inlineBlock } from '../../format/car/hash.ts'
import { claimedSize } from '../../format/unixfs/read/node.ts'
import { oneBlock, wantRoot, wholeDag } from '../../format/unixfs/read/wanted.ts'
import type { HeldCar, Staging } from '../../store/store.ts'
import { CarpinError } from '../../util/errors.ts'
import type { FetchOptions, ProbeOptions, ProbeResult } from '../retriever.ts'
import { BlockSpool } from '../spool.ts'
import { fill, TooLarge } from './fill.ts'
import { Lane } from './lane.ts'
import type { Network } from './network.ts'

export async function fetchDag(network: Network, root: CID, options: FetchOptions): Promise<HeldCar> {
  const { store } = network.context
  const staging = await store.openStaging(root, options)
  let worthKeeping = true
  try {
    // Whoever had the staging before may have finished the job.
    const stored = options.rebuild ? undefined : await store.open(root)
    worthKeeping = !stored
    if (stored) return stored
    await fillStaging(network, root, staging, options)
    return await staging.commit(options)
  } catch (error) {
    worthKeeping = !(error instanceof TooLarge)
    throw error
  } finally {
    await (worthKeeping ? staging.close() : staging.discard())
  }
}

async function fillStaging(network: Network, root: CID, staging: Staging, options: FetchOptions): Promise<void> {
  const session = await network.open(root, { ...options, sink: staging, keep: 'all', whole: true })
  try {
    await fill(session, wantRoot(root, wholeDag))
    if (session.shortfall.count > 0) throw session.shortfall.error()
  } finally {
    await session.close()
  }
}

export async function probe(network: Network, root: CID, { provider, ...options }: ProbeOptions): Promise<ProbeResult> {
  const { store } = network.context
  const wanted = wantRoot(root, oneBlock)
  const local = inlineBlock(root) ?? (provider === undefined ? await store.getBlock(root) : undefined)
  if (local) return { size: claimedSize(wanted, local) }
  const sink = new BlockSpool(() => store.scratchFolder())
  const session = await network.open(root, { ...options, sink, keep: 'none', only: provider })
  const lane = new Lane(session)
  try {
    if (provider !== undefined && session.sources.length === 0) {
      throw new CarpinError('unretrievable', `Cannot read from ${provider}: it has no gateway and cannot export`, {
        hint: `Set providers.${provider}.gateway in the configuration.`,
      })
    }
    const bytes = await lane.pull(wanted)
    if (!bytes) throw session.shortfall.error(wanted)
    return { size: claimedSize(wanted, bytes) }
  } finally {
    lane.close()
    await session.close()
    sink.close()
  }
}

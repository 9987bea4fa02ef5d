import type { CID } from 'multiformats/cid'
import type { BlockSource } from '../../format/car/types.ts'
import { resolveLimits } from '../../format/unixfs/read/limits.ts'
import { addressOf, type Blocks, oneBlock, wantRoot } from '../../format/unixfs/read/wanted.ts'
import { CarpinError } from '../../util/errors.ts'
import { readAllJson } from './files.ts'

const entriesOfFolder = 16
const mostBlocks = 128
const mostBytes = 2 ** 20

/** The links in the first few files of each folder of a CAR. It takes about as long whatever the CAR holds. */
export async function glanceAt(root: CID, car: BlockSource): Promise<{ file: string; cid: string }[]> {
  const found: { file: string; cid: string }[] = []
  const spent = { blocks: 0, bytes: 0 }
  const load: Blocks['load'] = async ({ cid }) => {
    const bytes = spent.blocks++ < mostBlocks && spent.bytes < mostBytes ? await car.getBlock(cid) : undefined
    if (!bytes) throw new CarpinError('aborted', 'The glance is over')
    spent.bytes += bytes.length
    return bytes
  }
  await readAllJson(
    {
      blocks: { load },
      limits: resolveLimits(),
      sample: entriesOfFolder,
      meet: () => true,
      settle() {},
      onUnread() {},
      onParsed(file, { links }) {
        for (const { cid } of links.slice(0, entriesOfFolder)) found.push({ file: addressOf(file).path.join('/'), cid })
      },
    },
    wantRoot(root, oneBlock),
  ).catch(() => {})
  return found
}

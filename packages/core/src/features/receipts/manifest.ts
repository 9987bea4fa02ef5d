// A manifest is an index block that links to pages of entries.
import { createHash } from 'node:crypto'
import * as dagCbor from '@ipld/dag-cbor'
import { CID } from 'multiformats/cid'
import type { Block, BlockSource } from '../../format/car/types.ts'
import { tryParseCid } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import { decodeBlock, encodeBlock, isCount, isDate, isLink, isRecord, loadBlock, maxBlockSize } from './format.ts'
import type { ManifestEntry, Receipt } from './types.ts'

/** Takes entries in a fixed order, and gives `put` each block. */
export async function writeManifest(
  entries: AsyncIterable<ManifestEntry> | Iterable<ManifestEntry>,
  put: (block: Block) => Promise<void>,
): Promise<{ index: CID; pins: number }> {
  const pages: CID[] = []
  let page: ManifestEntry[] = []
  let pageSize = 0
  let pins = 0

  async function write(value: unknown): Promise<CID> {
    const block = encodeBlock(value)
    if (block.bytes.length > maxBlockSize) {
      throw new CarpinError('limit_exceeded', "There are too many pins for one receipt's manifest")
    }
    await put(block)
    return block.cid
  }
  async function endPage(): Promise<void> {
    if (page.length > 0) pages.push(await write(page))
    page = []
    pageSize = 0
  }

  for await (const entry of entries) {
    page.push(entry)
    pins++
    pageSize += dagCbor.encode(entry).length
    // The entries choose where pages end, so a new pin changes one page and receipts share the rest.
    const endsPage = createHash('sha256').update(entry.root).update(entry.name).digest()[0] === 0
    if (endsPage || pageSize > maxBlockSize / 2) await endPage()
  }
  await endPage()
  return { index: await write({ pages }), pins }
}

function isAudit(audit: unknown): boolean {
  if (audit === undefined) return true
  return isRecord(audit) && typeof audit.verdict === 'string' && isDate(audit.date) && isCount(audit.checked)
}

function isCopy(copy: unknown): boolean {
  return isRecord(copy) && typeof copy.provider === 'string' && typeof copy.state === 'string' && isAudit(copy.audit)
}

function isEntry(entry: unknown): entry is ManifestEntry {
  if (!isRecord(entry)) return false
  const { name, root, size, state, stored, audit, copies } = entry
  return (
    typeof name === 'string' &&
    typeof root === 'string' &&
    tryParseCid(root) !== undefined &&
    isCount(size) &&
    typeof state === 'string' &&
    typeof stored === 'boolean' &&
    isAudit(audit) &&
    Array.isArray(copies) &&
    copies.every(isCopy)
  )
}

const malformed = ({ sequence }: Receipt, reason: string): CarpinError =>
  new CarpinError('invalid_input', `The manifest of receipt ${sequence} is malformed: ${reason}`)

export async function pagesOf(source: BlockSource, receipt: Receipt, signal?: AbortSignal): Promise<CID[]> {
  if (!receipt.manifest) return []
  const what = `the manifest of receipt ${receipt.sequence}`
  const index = decodeBlock(await loadBlock(source, CID.parse(receipt.manifest.cid), what, signal))
  if (isRecord(index) && Array.isArray(index.pages) && index.pages.every(isLink)) return index.pages
  throw malformed(receipt, 'it has no list of pages')
}

/** The pins that a verified receipt lists. `source` must give verified blocks. */
export async function* readManifest(
  source: BlockSource,
  receipt: Receipt,
  signal?: AbortSignal,
): AsyncGenerator<ManifestEntry> {
  let left = receipt.manifest?.pins ?? 0
  for (const cid of await pagesOf(source, receipt, signal)) {
    const page = decodeBlock(await loadBlock(source, cid, `a page of receipt ${receipt.sequence}`, signal))
    if (!Array.isArray(page) || page.length === 0 || !page.every(isEntry)) {
      throw malformed(receipt, `${cid} is not a page of pins`)
    }
    left -= page.length
    if (left < 0) break
    yield* page
  }
  if (left !== 0) throw malformed(receipt, `it does not have the ${receipt.manifest?.pins} pins that it claims`)
}

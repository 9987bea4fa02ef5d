// The content that the reading tests share, and the Kubo that serves it.
import { readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pack } from '@carpin/core'
import { CarBufferReader } from '@ipld/car/buffer-reader'
import { importer } from 'ipfs-unixfs-importer'
import { fixedSize } from 'ipfs-unixfs-importer/chunker'
import { balanced } from 'ipfs-unixfs-importer/layout'
import { onTestFinished } from 'vitest'
import { exportDag } from '../../packages/core/src/format/car/walk.ts'
import { importCar } from '../doubles/backend.js'
import { startGateway } from '../doubles/gateways.js'
import { loaderOf } from '../support/dags.js'
import { collect, seededBytes, temporaryFolder } from '../support/files.js'
import { listOf } from '../support/pinner.js'

export const big = seededBytes(400_000, 'big')
export const files = {
  'big.bin': big,
  'zeros.bin': Buffer.alloc(50_000),
  'empty.txt': Buffer.alloc(0),
  'odd name 100%?#é.txt': Buffer.from('odd'),
  ...Object.fromEntries(Array.from({ length: 120 }, (_, n) => [`many/${n}.json`, seededBytes(600, n)])),
}

async function published(kubo, root, path) {
  const car = readFileSync(path)
  if (kubo) await importCar(kubo, [car], { pin: false })
  return { root: String(root), car, path, blocks: CarBufferReader.fromBytes(car).blocks() }
}

/** By default with small chunks and narrow nodes, which give a deep file. */
export async function packInto(kubo, input, options = { chunkSize: 4096, width: 8 }) {
  const output = join(temporaryFolder(), 'out.car')
  return published(kubo, (await pack(input, { ...options, output })).root, output)
}

/** Made by the reference importer, which can shard a folder as small as `many`, and to several levels. */
export async function packSite(kubo) {
  const blocks = []
  const entries = Object.entries(files).map(([path, content]) => ({ path, content }))
  const shape = { chunker: fixedSize({ chunkSize: 4096 }), layout: balanced({ maxChildrenPerNode: 8 }) }
  const options = { ...shape, wrapWithDirectory: true, shardSplitThresholdBytes: 1000, shardFanoutBits: 4 }
  const put = async (cid, bytes) => blocks.push({ cid, bytes }) && cid
  const { cid: root } = (await listOf(importer(entries, { put }, options))).at(-1)
  const path = join(temporaryFolder(), 'site.car')
  writeFileSync(path, await collect(exportDag(root, loaderOf(blocks))))
  return published(kubo, root, path)
}

export async function gatewayFor(kubo, behaviour, options = {}) {
  const gateway = await startGateway(behaviour, { upstream: kubo?.gateway, ...options })
  onTestFinished(() => gateway.stop())
  return gateway
}

/** `{ 'a/b': bytes }`, with a symlink as `-> target` and an empty folder as `{}`. */
export function readTree(root, prefix = '') {
  const entries = readdirSync(root, { withFileTypes: true })
  if (entries.length === 0 && prefix) return { [prefix.slice(0, -1)]: {} }
  const read = (entry, path) => {
    if (entry.isDirectory()) return readTree(path, `${prefix}${entry.name}/`)
    return { [prefix + entry.name]: entry.isSymbolicLink() ? `-> ${readlinkSync(path)}` : readFileSync(path) }
  }
  return Object.assign({}, ...entries.map((entry) => read(entry, join(root, entry.name))))
}

/** Comparing large buffers with `toEqual` is slow. */
export const asText = (tree) =>
  Object.fromEntries(
    Object.entries(tree).map(([path, value]) => [path, Buffer.isBuffer(value) ? value.toString('base64') : value]),
  )

/** What a read gave before it ended, and how it ended. */
export async function attempt(chunks) {
  const parts = []
  try {
    for await (const chunk of chunks) parts.push(Buffer.from(chunk))
    return { bytes: Buffer.concat(parts) }
  } catch (error) {
    return { bytes: Buffer.concat(parts), error }
  }
}

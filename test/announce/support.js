import { generateKeyPairSync } from 'node:crypto'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { CarBlockIterator } from '@ipld/car'
import { onTestFinished } from 'vitest'
import { startIndexer } from '../doubles/indexer.js'
import { startServer } from '../doubles/server.js'
import { listOf } from '../support/pinner.js'

export const newKey = () => generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' })

/** A folder in which each of these words is a file. */
export const filesOf = (...words) => words.map((word) => ({ path: word, content: Buffer.from(word) }))

export const blocksOf = async (pinner, cid) =>
  (await listOf(await CarBlockIterator.fromIterable(pinner.getCar(cid)))).map((block) => String(block.cid))

export async function openIndexer(options) {
  const indexer = await startIndexer(options)
  onTestFinished(() => indexer.stop())
  /** Those of these CIDs for which it names a provider. */
  async function named(...cids) {
    await indexer.settled()
    return cids.filter((cid) => indexer.providersOf(cid).length > 0)
  }
  return Object.assign(indexer, { named })
}

/** Gives the URL of a web server for a folder. */
export async function serveFolder(folder) {
  const server = await startServer({
    handle: async ({ path }) => ({ text: await readFile(join(folder, path)) }),
    refuse: () => ({ status: 404 }),
    isUpload: () => false,
  })
  onTestFinished(() => server.stop())
  return server.url
}

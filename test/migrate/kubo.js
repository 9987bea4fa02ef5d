// Puts content into a real Kubo through its RPC, which is far cheaper than its command.
import { seededBytes } from '../support/files.js'

/** Adds `{ path: bytes }` as one folder, with the options of `ipfs add`. Gives its CID. */
export async function addFolder(kubo, files, options = {}) {
  const body = new FormData()
  for (const [name, bytes] of Object.entries(files)) body.append('file', new Blob([bytes]), name)
  const output = await (await kubo.rpc('add', { 'wrap-with-directory': true, ...options }, { body })).text()
  return JSON.parse(output.trim().split('\n').at(-1)).Hash
}

export const filesOf = (seed, count, size) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`${n}.json`, seededBytes(size, `${seed} ${n}`)]))

/** What the node's own disk has of a DAG. */
export const exportOf = async (kubo, arg) =>
  Buffer.from(await (await kubo.rpc('dag/export', { arg, offline: true })).arrayBuffer())

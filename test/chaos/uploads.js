// What clients send, and how. An upload is a recipe, so its bytes can be made again to check a copy.
import { seededBytes } from '../support/files.js'
import { createRandom } from './random.js'

/** Mostly small files, some of several blocks, and some folders, which all share one file. */
export function planUpload(seed, providerNames) {
  const random = createRandom(seed)
  const size = () => (random.chance(0.15) ? random.between(270_000, 1_200_000) : random.between(20, 60_000))
  const file = (path) => ({ path, size: size(), seed: `${seed}/${path}` })
  const isFolder = random.chance(0.2)
  return {
    name: `upload ${seed}`,
    isFolder,
    files: isFolder ? [file('a.bin'), file('sub/b.bin'), { path: 'same.bin', size: 9000, seed: 'same' }] : [file('f')],
    to: random.chance(0.75) ? providerNames : random.shuffled(providerNames).slice(1),
    wait: random.chance(0.3),
  }
}

/** Large enough to go to a bucket in parts. */
export function planLargeUpload(seed, { providers }) {
  const to = providers.map(({ name }) => name)
  return { name: seed, isFolder: false, files: [{ path: 'f', size: 9_000_000, seed }], to, wait: false }
}

export const bytesOf = ({ size, seed }) => seededBytes(size, seed)
export const addressOf = ({ cid, isFolder }, file) => (isFolder ? `${cid}/${file.path}` : cid)

/** Gives `{ status, cid, id, code, error }`. The status is 0 if no whole reply came. */
export async function sendUpload(url, { name, isFolder, files, to, wait }) {
  const body = new FormData()
  for (const file of files) body.append('file', new Blob([bytesOf(file)]), file.path)
  const query = new URLSearchParams({ name, folder: isFolder, to, wait })
  try {
    const response = await fetch(`${url}/upload?${query}`, { method: 'POST', body })
    return { ...(await response.json()), status: response.status }
  } catch (error) {
    return { status: 0, error: error.cause?.message ?? error.message }
  }
}

/** Reads one file of an upload back: `right`, `wrong` (a whole reply with other bytes) or `failed`. */
export async function readBack(url, upload, random) {
  const file = random.pick(upload.files)
  const start = random.chance(0.3) ? random.between(1, file.size - 1) : 0
  const route = random.pick(['/get?cid=', '/ipfs/'])
  try {
    const headers = start ? { range: `bytes=${start}-` } : {}
    const response = await fetch(url + route + addressOf(upload, file), { headers })
    const bytes = Buffer.from(await response.arrayBuffer())
    if (!response.ok) return { outcome: 'failed', status: response.status, error: bytes.toString() }
    return { outcome: bytes.equals(bytesOf(file).subarray(start)) ? 'right' : 'wrong' }
  } catch (error) {
    return { outcome: 'failed', status: 0, error: error.cause?.message ?? error.message }
  }
}

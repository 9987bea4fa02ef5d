// What must hold afterwards. The evidence comes from the providers' Kubo nodes and from the disk, not from carpin.
import { existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { wrongRoot } from '../doubles/backend.js'
import { addressOf, bytesOf } from './uploads.js'

const namesIn = (folder, options) => (existsSync(folder) ? readdirSync(folder, options) : [])
const filesUnder = (folder) =>
  namesIn(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile())

/** Read from MinIO's own folder, since its listing forgets them at a restart. */
export function unfinishedUploads({ minioHome }) {
  if (!minioHome) return []
  const folder = join(minioHome, 'data', '.minio.sys', 'multipart')
  try {
    return namesIn(folder)
      .flatMap((key) => namesIn(join(folder, key)).map((id) => join(folder, key, id)))
      .filter((upload) => existsSync(join(upload, 'xl.meta')))
  } catch (error) {
    if (error.code !== 'ENOENT') throw error
    return unfinishedUploads({ minioHome })
  }
}

/** The roots that the provider lists, that its Kubo pins, and of which that has every block. */
async function wholeRoots({ kubo, double }) {
  const lines = (await (await kubo.rpc('pin/verify', { verbose: true })).text()).split('\n').filter(Boolean)
  const whole = new Set(lines.map((line) => JSON.parse(line)).flatMap(({ Cid, Ok }) => (Ok ? Cid : [])))
  return new Set((await double.roots()).filter((cid) => whole.has(cid)))
}

async function hasBytes(kubo, upload) {
  for (const file of upload.files) {
    const reply = await kubo.rpc('cat', { arg: addressOf(upload, file), offline: true })
    if (!Buffer.from(await reply.arrayBuffer()).equals(bytesOf(file))) return false
  }
  return true
}

async function checkProvider(provider, acknowledged, pins) {
  const { name, kubo } = provider
  const problems = []
  const whole = await wholeRoots(provider)
  for (const upload of acknowledged.filter(({ to }) => to.includes(name))) {
    if (!whole.has(upload.cid)) problems.push(`lost: ${upload.cid} was acknowledged, and is not whole at ${name}`)
    else if (!(await hasBytes(kubo, upload))) problems.push(`lost: ${upload.cid} has other bytes at ${name}`)
  }
  for (const { cid, copies } of pins) {
    const isClaimed = copies.some((copy) => copy.provider === name && copy.state === 'pinned')
    if (isClaimed && !whole.has(cid)) problems.push(`false claim: ${cid} is called pinned at ${name}`)
  }
  return problems
}

/** For bytes that a process sends as it wakes, and for an answer on its way to the ledger. */
const marginMs = 2000

/** Whether the connection ended before the answer, or a fault with one of these effects struck meanwhile. */
function isStruck({ arrivedAt, answeredAt }, history, effects) {
  const overlaps = ({ from, to }) => from <= answeredAt + marginMs && arrivedAt <= to + marginMs
  return answeredAt === undefined || history.some((fault) => effects.includes(fault.effect) && overlaps(fault))
}

/**
 * Each upload of a root that the provider had already needs an upload of that root whose answer was lost. One pin must
 * be left, except where the provider keeps no tags and no pin's answer reached the ledger: carpin cannot know any of
 * those for its own.
 */
export async function checkDuplicates(site) {
  const found = { lostAnswers: 0, duplicateUploads: 0, leftUnclaimed: 0, problems: [] }
  for (const { name, double } of site.providers) {
    const pins = await double.roots()
    const arrived = double.requests.filter(({ root }) => root)
    for (const cid of new Set([...pins, ...arrived.map(({ root }) => root)])) {
      if (cid === wrongRoot) continue
      const uploads = arrived.filter(({ root }) => root === cid)
      const struckBy = (...effects) => uploads.filter((upload) => isStruck(upload, site.history, effects)).length
      const struck = struckBy('takeover')
      const duplicates = uploads.filter(({ isDuplicate }) => isDuplicate).length
      const held = pins.filter((root) => root === cid).length
      found.lostAnswers += struck
      found.duplicateUploads += duplicates
      if (duplicates > struck) found.problems.push(`sent twice: ${cid} to ${name}, though no answer was lost`)
      if (held < 2) continue
      if (double.config.type === 'pinion' && held <= struckBy('takeover', 'no record')) found.leftUnclaimed++
      else found.problems.push(`held twice: ${cid} at ${name}`)
    }
  }
  return found
}

/** Temporary files, unfinished uploads, and CARs on which the store and the ledger's `pins` disagree. */
export function checkStorage(site, pins) {
  const homes = [...new Set(site.members().map(({ home }) => home))]
  const temporary = homes.flatMap((home) => ['tmp', 'staging'].flatMap((name) => filesUnder(join(home, 'store', name))))
  const store = site.bucket ? join(site.minioHome, 'data', site.bucket, 'cars') : join(homes[0], 'store')
  const cars = new Set(namesIn(store).map((name) => name.replace(/^thin-(.*)-\w+\.map$/, '$1.car')))
  return [
    ...temporary.map((path) => `temporary file: ${path}`),
    ...unfinishedUploads(site).map((path) => `unfinished multipart upload: ${path}`),
    ...pins.flatMap(({ cid, stored }) =>
      stored && !cars.has(`${cid}.car`) ? `false claim: ${cid} is not stored` : [],
    ),
  ]
}

/** Gives the problems, given the uploads that clients saw acknowledged and the pins that the ledger lists. */
export async function checkCopies(site, acknowledged, pins) {
  const ids = new Set(pins.map(({ id }) => id))
  const forgotten = acknowledged.filter(({ id }) => !ids.has(id)).map(({ cid }) => `lost: the pin of ${cid}`)
  const atProviders = await Promise.all(site.providers.map((provider) => checkProvider(provider, acknowledged, pins)))
  return [...forgotten, ...atProviders.flat()]
}

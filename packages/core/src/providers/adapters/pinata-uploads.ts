// Sending to Pinata: the CAR, or where the plan refuses that, the files in it.

import { randomUUID } from 'node:crypto'
import type { Car } from '../../format/car/types.ts'
import { multipart } from '../../net/multipart.ts'
import { sameRoot } from '../../util/cid.ts'
import { CarpinError, hasCode } from '../../util/errors.ts'
import { optionalDate } from '../../util/text.ts'
import type { PutCall, RemotePin } from '../provider.ts'
import { type Api, optionalText, shortName } from './api.ts'
import {
  copyTag,
  filesPath,
  keyValuesFrom,
  type PinataAccount,
  type PinataRecord,
  readFile,
  rootTag,
  stampTag,
  validCid,
} from './pinata-account.ts'
import { type CarRefusal, filesForPinata, type Packable } from './pinata-free.ts'
import type { PlainFile } from './plain-files.ts'
import { type Upload, uploadResumably } from './tus.ts'

export interface Uploader {
  name: string
  account: PinataAccount
  refusal: CarRefusal
  api: Api
  /** Bound to the origin of `endpoint`. */
  uploads: Api
  endpoint: URL
  partSize: number
  group: string | undefined
}

/** `isTagged` is false where the account had the root already, in a file that may lack our key-values. */
type Sent = RemotePin & { isTagged: boolean }

const carType = 'application/vnd.ipld.car'
/** Tells the file that one upload made from a file that the account had. */
const attemptTag = 'carpin_upload'
/** How long a refusal of CARs is believed: longer where the files will do, and briefly where the user may upgrade. */
export const [refusalMs, upgradeMs] = [86_400_000, 60_000]
const clockSkewMs = 60_000

const nameFor = ({ root }: Pick<Car, 'root'>, call: PutCall): string => shortName(call.name) ?? String(root)

function blamesPlan(error: unknown, name: string): boolean {
  if (!(error instanceof CarpinError) || error.retryable || error.code === 'limit_exceeded') return false
  const reason = error.message.slice(name.length)
  const isAboutCars = error.code !== 'quota_exceeded' || /\bCARs?\b/i.test(reason)
  return isAboutCars && /\b(plans?|paid|upgrade|free)\b/i.test(reason)
}

export async function put(uploader: Uploader, car: Car, call: PutCall): Promise<Sent> {
  const { name, refusal } = uploader
  const { blocks } = call
  if (!blocks) return sendCar(uploader, car, call)
  const unpack = (): ReturnType<typeof filesForPinata> => filesForPinata(name, car.root, blocks, call.signal)

  let files = (await refusal.isWithin(refusalMs)) ? await unpack() : undefined
  if (!files || (files instanceof CarpinError && !(await refusal.isWithin(upgradeMs)))) {
    try {
      const sent = await sendCar(uploader, car, call)
      await refusal.forget()
      return sent
    } catch (error) {
      // The words of the refusal are not documented, so files are tried after any 403.
      const isPlan = blamesPlan(error, name)
      if (!isPlan && !hasCode(error, 'forbidden')) throw error
      if (isPlan) await refusal.remember()
      files ??= await unpack()
      if (!isPlan && files instanceof CarpinError) throw error
    }
  }
  if (files instanceof CarpinError) throw files
  const sent = await sendFiles(uploader, car, files, call)
  if (!(await refusal.isWithin(refusalMs))) await refusal.remember()
  return sent
}

async function sendCar(uploader: Uploader, car: Car, call: PutCall): Promise<Sent> {
  const root = String(car.root)
  const fields = {
    car: 'true',
    keyvalues: JSON.stringify({
      ...keyValuesFrom(call.meta),
      [rootTag]: root,
      [copyTag]: call.tag,
      [stampTag]: call.stamp,
    }),
  }
  const file = await sendOne(uploader, car, call, { type: carType, fields })
  // The CID that ends a resumable upload is that of the CAR as a file.
  const cid = car.size > uploader.partSize ? root : (validCid(file.cid) ?? root)
  return { cid, state: 'accepted', id: optionalText(file.id), name: nameFor(car, call), isTagged: !file.is_duplicate }
}

interface Details {
  type: string
  fields: Record<string, string>
  query?: Record<string, string>
}

async function sendOne(uploader: Uploader, upload: Upload, call: PutCall, details: Details): Promise<PinataRecord> {
  const { name, uploads: api, endpoint, partSize } = uploader
  const { type, query } = details
  const fields = { network: 'public', ...details.fields, group_id: uploader.group }
  if (upload.size > partSize) {
    // It becomes part of the upload's address.
    const filename = nameFor(upload, call).replace(/^\.\.?$|[#?%/\\\p{Cc}]/gu, (odd) => '_'.repeat(odd.length))
    const metadata = { filename, filetype: type, ...fields }
    const response = await uploadResumably(upload, call, { name, api, endpoint, query, partSize, metadata })
    return { cid: response.header('upload-cid') }
  }
  const filename = `${upload.root}${type === carType ? '.car' : ''}`
  const file = { filename, type, chunks: upload.read(), size: upload.size }
  const body = multipart({ ...fields, name: nameFor(upload, call), file })
  const response = await api(call, 'POST', endpoint.pathname, { body })
  const { data } = await response.json<{ data?: PinataRecord }>()
  if (!data) throw response.unexpected('no record of the upload')
  return data
}

async function sendFiles(uploader: Uploader, car: Car, packable: Packable, call: PutCall): Promise<Sent> {
  const root = String(car.root)
  const attempt = { id: randomUUID(), root, began: Date.now() }
  const keyvalues = {
    ...keyValuesFrom(call.meta),
    [rootTag]: root,
    [attemptTag]: attempt.id,
    [copyTag]: call.tag,
    [stampTag]: call.stamp,
  }
  const total = packable.files.reduce((sum, { size }) => sum + size, 0)
  let before = 0
  const files = packable.files.map((file): PlainFile => {
    const offset = before
    before += file.size
    return {
      ...file,
      read: (range) => call.meter?.(file.read(range), offset + (range?.start ?? 0), total) ?? file.read(range),
    }
  })

  const lone = files.find(({ path }) => path === '')
  const version = `v${packable.cidVersion}`
  const file = lone
    ? await sendOne(uploader, { ...lone, root: car.root }, call, {
        type: 'application/octet-stream',
        fields: { cid_version: version, keyvalues: JSON.stringify(keyvalues) },
        query: { 'X-Upload-Option-Cid-Version': version },
      })
    : await sendFolder(uploader, { ...packable, files }, call, { name: nameFor(car, call), keyvalues })

  const cid = validCid(file.cid)
  if (cid && !sameRoot(cid, root)) throw await takeBack(uploader, cid, file, attempt, call)
  // A form's reply describes the file that it made. Anything less waits for the list.
  const state = cid && total <= uploader.partSize ? 'pinned' : 'accepted'
  const stamp = file.is_duplicate ? undefined : call.stamp
  const isTagged = Boolean(lone) && !file.is_duplicate
  return { cid: cid ?? root, state, id: optionalText(file.id), name: nameFor(car, call), stamp, isTagged }
}

/** Only the legacy route takes a folder, and in one request. */
async function sendFolder(
  { api, group }: Uploader,
  { files, cidVersion }: Packable,
  call: PutCall,
  metadata: { name: string; keyvalues: Record<string, string | undefined> },
): Promise<PinataRecord> {
  const body = multipart({
    pinataMetadata: JSON.stringify(metadata),
    pinataOptions: JSON.stringify({ cidVersion, groupId: group }),
    file: files.map(({ path, size, read }) => ({ filename: `folder/${path}`, size, chunks: read() })),
  })
  const response = await api(call, 'POST', '/pinning/pinFileToIPFS', { body })
  const reply = await response.json<{ ID?: unknown; IpfsHash?: unknown; isDuplicate?: unknown }>()
  if (!validCid(reply.IpfsHash)) throw response.unexpected('no CID for the folder')
  return { id: reply.ID, cid: reply.IpfsHash, is_duplicate: reply.isDuplicate }
}

/** Deletes what our files became, unless the account had that already. Gives the error to throw. */
async function takeBack(
  { name, account }: Uploader,
  cid: string,
  reply: PinataRecord,
  attempt: { id: string; root: string; began: number },
  call: PutCall,
): Promise<CarpinError> {
  const mismatch = `${name} made ${cid} of the files of ${attempt.root}`
  const { found, isLegacy } = await account.describe(cid, call)
  if (found.length === 0) {
    const hint = 'If it appears there and is not wanted, delete it'
    return new CarpinError('root_mismatch', `${mismatch}, and does not list it yet`, { hint, retryable: true })
  }

  function isOurs({ keyvalues, created_at }: PinataRecord): boolean {
    if (keyvalues?.[rootTag] !== attempt.root || !keyvalues[attemptTag]) return false
    // The tag of an earlier attempt has outlived this one, so a duplicate does not tag the file that it finds.
    if (keyvalues[attemptTag] !== attempt.id && reply.is_duplicate) return true
    const isNew = (optionalDate(created_at)?.getTime() ?? 0) >= attempt.began - clockSkewMs
    return isNew && !reply.is_duplicate
  }
  const ours = found.filter(isOurs).flatMap((file) => readFile(file) ?? [])
  await call.saveCheckpoint('')
  if (!isLegacy) await account.delete(filesPath, ours, call)
  else if (ours.length === found.length) await account.deleteLegacy(cid, call)
  const outcome = ours.length === found.length ? 'That has been deleted' : 'The account had that before, and keeps it'
  return new CarpinError('root_mismatch', `${mismatch}. ${outcome}`, {
    hint: 'Use a paid plan, which takes CARs, or another provider',
  })
}

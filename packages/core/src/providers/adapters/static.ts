// One file for each block, in a folder or a bucket, laid out as a trustless gateway.
import { dirname } from 'node:path'
import type { CID } from 'multiformats/cid'
import pLimit from 'p-limit'
import { verifyBlock } from '../../format/car/hash.ts'
import { PackedSet } from '../../format/car/packed-set.ts'
import { exportDag } from '../../format/car/walk.ts'
import { parseCid, rootKey } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import { mapLimited } from '../../util/map-limited.ts'
import type { Provider, ProviderCall, RemotePin } from '../provider.ts'
import { type HostedFiles, type StaticHost, staticHost } from '../static-host.ts'
import { coldLimits } from './cold-copy.ts'
import type { StaticConfig } from './config.ts'
import { writerId } from './directory-mount.ts'
import { Claims } from './static-claims.ts'
import { folderFiles } from './static-folder.ts'
import {
  blockPath,
  filesAtOnce,
  findNames,
  hasFile,
  listPath,
  readBlock,
  readList,
  readRecord,
  recordPath,
  recordsFolder,
  rootNames,
  rootsIn,
  type StaticFiles,
} from './static-layout.ts'
import { putRoot, restampRoot } from './static-put.ts'
import { forgetRoot, sweep } from './static-remove.ts'

/** Kubo takes no larger block. */
const maxServedBlockSize = 2 * 2 ** 20
const blocksAhead = 16

async function filesOf(name: string, config: StaticConfig, home: string | undefined): Promise<StaticFiles> {
  const { path, bucket = '', accessKeyId = '', secretAccessKey = '' } = config
  if (path && bucket) {
    throw new CarpinError('invalid_config', `Provider ${name} has both a path and a bucket`, { hint: 'Remove one.' })
  }
  if (path) return folderFiles(name, path, home)
  return (await import('./static-bucket.ts')).bucketFiles(name, { ...config, bucket, accessKeyId, secretAccessKey })
}

function hostedFiles(files: StaticFiles): HostedFiles {
  const write: HostedFiles['write'] = async (path, bytes, headers, call) => {
    await files.claim(call)
    await files.write(path, bytes, headers, call)
    await files.flush(dirname(path), call)
  }
  return {
    read: files.read,
    write,
    remove: files.remove,
    async swap(path, { old, bytes }, headers, call) {
      const found = await files.read(path, call)
      const isAsExpected = found && old ? found.equals(old) : found === old
      if (isAsExpected) await write(path, bytes, headers, call)
      return isAsExpected
    },
  }
}

export async function createStatic(name: string, config: StaticConfig, home?: string): Promise<Provider> {
  const files = await filesOf(name, config, home)
  const claims = new Claims(files, home && writerId(name, home))
  const publicUrl = config.publicUrl?.replace(/\/+$/, '')
  /** One sweep does for all the roots that were forgotten while it waited. */
  const oneSweep = pLimit(1)
  const forgotten: string[] = []

  async function status(cid: string, call: ProviderCall): Promise<RemotePin | undefined> {
    const pin = await readRecord(files, cid, call)
    if (pin?.state !== 'pinned') return pin
    for (const path of rootNames(cid).map(blockPath)) {
      if (!(await hasFile(files, path, call))) return { ...pin, state: 'failed', reason: `${path} is gone` }
    }
    return pin
  }

  const host: StaticHost = {
    publicUrl,
    files: hostedFiles(files),
    roots: (call) => rootsIn(files, recordsFolder, call),
    async multihashes(root, call) {
      if (!(await hasFile(files, recordPath(root), call))) return undefined
      const seen = new PackedSet()
      const { names, isWhole } = await findNames(files, root, call)
      if (!isWhole) {
        throw new CarpinError('incomplete_dag', `${name} has lost the list of ${root}, and some of its blocks`, {
          hint: 'Run "carpin audit --full --repair".',
        })
      }
      return names.map((each) => parseCid(each).multihash.bytes).filter((multihash) => seen.add(multihash))
    },
    hasRemains: (root, call) => hasFile(files, listPath(root), call),
    async checkPublicUrl(call) {
      if (publicUrl) await (await import('./static-check.ts')).checkPublicUrl(files, publicUrl, call)
    },
  }

  const provider: Provider = {
    limits: publicUrl ? { servesIpfs: true, idempotent: true, maxBlockSize: maxServedBlockSize } : coldLimits,
    gateway: publicUrl ? { url: publicUrl } : undefined,
    check: files.check,
    place: files.place,
    put: (car, call) => putRoot(claims, car, call),
    restamp: (pin, stamp, call) => restampRoot(claims, pin.cid, stamp, call),
    status,

    async *list(call) {
      const roots = (await host.roots(call)).sort()
      const read = (root: string): Promise<RemotePin | undefined> => call.retry(() => readRecord(files, root, call))
      for (let at = 0; at < roots.length; at += filesAtOnce) {
        for (const pin of await mapLimited(roots.slice(at, at + filesAtOnce), filesAtOnce, read)) if (pin) yield pin
      }
    },

    async remove(cid, call) {
      if (await forgetRoot(claims, rootKey(cid), call)) forgotten.push(rootKey(cid))
      await oneSweep(() => sweep(claims, forgotten.splice(0), call))
    },

    async *readCar(cid, call) {
      if (!(await hasFile(files, recordPath(cid), call))) {
        throw new CarpinError('not_found', `${name} does not hold ${cid}`)
      }
      const below = (await readList(files, cid, call))?.slice(rootNames(cid).length) ?? []
      yield* exportDag(parseCid(cid), readingAhead(files, below, call), call)
    },
    readBlock: (cid, call) => readBlock(files, cid, call),
  }
  return Object.assign(provider, { [staticHost]: host })
}

/** Gives verified blocks, soonest when they are asked for in the order of `expected`. */
function readingAhead(
  files: StaticFiles,
  expected: string[],
  call: ProviderCall,
): (cid: CID) => Promise<Uint8Array | undefined> {
  const ahead = new Map<string, Promise<Uint8Array | undefined>>()
  const read = (cid: CID): Promise<Uint8Array | undefined> => call.retry(() => readBlock(files, cid, call))
  let next = 0
  return async (cid) => {
    for (; ahead.size < blocksAhead && next < expected.length; next++) {
      const name = expected[next] as string
      const reading = read(parseCid(name))
      // It fails when its turn comes, if it does.
      reading.catch(() => {})
      ahead.set(name, reading)
    }
    const bytes = await (ahead.get(cid.toString()) ?? read(cid))
    ahead.delete(cid.toString())
    if (bytes) verifyBlock(cid, bytes)
    return bytes
  }
}

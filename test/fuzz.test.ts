// The parsers that have no property test beside their source. Each gives a right result or a clear error.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'
import { CarpinError } from '@carpin/core'
import fc from 'fast-check'
import { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'
import { loadBackup } from '../packages/core/src/features/backup/backup.ts'
import { formatRate, parseRate } from '../packages/core/src/features/service/rate.ts'
import { readCar } from '../packages/core/src/format/car/read.ts'
import { decodeNode } from '../packages/core/src/format/unixfs/read/node.ts'
import { wholeDag } from '../packages/core/src/format/unixfs/read/wanted.ts'
import { withDatabase } from '../packages/core/src/ledger/open.ts'
import { parseRetryAfter } from '../packages/core/src/net/failures.ts'
import { parseCid } from '../packages/core/src/util/cid.ts'
import { parseDuration, parseSize } from '../packages/core/src/util/units.ts'
import { gatewayPathOf, parseGatewayUrl } from '../packages/server/src/content/gateway-url.ts'
import { parseFilter } from '../packages/server/src/routes/service/pin-filter.ts'
import { blockOf, carV2Of, chunksOf } from './support/dags.js'
import { seededBytes, temporaryFolder } from './support/files.js'
import { listOf, openPinner } from './support/pinner.js'
import { dagOf, openTestStore } from './support/stores.js'
import { dirOf, fileOf, nodeOf } from './support/unixfs.js'

const seeded = (numRuns = 500) => ({ seed: Number(process.env.FUZZ_SEED ?? 1), numRuns })
const textOf = (...pieces) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 8 })
const cid = blockOf('x').cid.toString()

/** `bytes` with up to three stretches replaced, cut out or put in. */
function mangled(bytes) {
  const edit = fc.tuple(fc.nat(bytes.length), fc.nat(3), fc.uint8Array({ maxLength: 3 }))
  const apply = (now, [at, cut, added]) => Buffer.concat([now.subarray(0, at), added, now.subarray(at + cut)])
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => edits.reduce(apply, Buffer.from(bytes)))
}

/** Gives undefined for a clear refusal. Any other error fails the test. */
async function unlessRefused(parse, codes = /^invalid_|^unsupported$|^limit_exceeded$/) {
  try {
    return await parse()
  } catch (error) {
    if (!(error instanceof CarpinError && codes.test(error.code))) throw error
    return undefined
  }
}

const check = (inputs, predicate, numRuns?) => fc.assert(fc.asyncProperty(inputs, predicate), seeded(numRuns))

test('a mangled CARv2, cut anywhere into chunks, gives only blocks of the original', () => {
  const { car, blocks } = dagOf('v2', 3, 10)
  return check(fc.tuple(mangled(carV2Of(car)), fc.integer({ min: 1, max: 80 })), async ([bytes, size]) => {
    for (const found of (await unlessRefused(() => listOf(readCar(chunksOf(bytes, size))))) ?? []) {
      if (found.cid.multihash.code !== 0) expect(blocks.some((block) => block.bytes.equals(found.bytes))).toBe(true)
    }
  })
})

test('a mangled staging file keeps only right blocks, and can be filled again', async () => {
  const { store, stagingPath } = await openTestStore()
  const { root, blocks, car } = dagOf('staged', 3, 10)
  await (await store.openStaging(root)).close()
  const refill = async (bytes) => {
    writeFileSync(stagingPath(root), bytes)
    const staging = await store.openStaging(root)
    for (const block of blocks) if (!staging.has(block.cid)) await staging.put(block.cid, block.bytes)
    const held = await staging.commit()
    expect(Buffer.concat(await listOf(held.read())).equals(car)).toBe(true)
    await held.release()
  }
  await check(mangled(car), refill, 60)
})

test('a mangled UnixFS block gives a node or a clear error', () => {
  const leaf = blockOf('leaf')
  const shard = nodeOf({ type: 'hamt-sharded-directory', fanout: 256n, hashType: 0x22n }, [['0Aname', leaf]])
  const nodes = [fileOf([leaf, leaf], { mode: 0o644, mtime: { secs: 1n } }), dirOf({ a: leaf }), shard]
  return check(fc.oneof(...nodes.map(({ bytes }) => mangled(bytes))), async (bytes) => {
    const { cid: root } = blockOf(bytes, 0x70)
    await unlessRefused(() => decodeNode({ cid: root, goal: wholeDag }, bytes))
  })
})

test('a mangled backup is restored exactly, or refused with the ledger as it was', async () => {
  const pinner = await openPinner()
  for (const size of [5, 6]) await pinner.pin(seededBytes(size), { name: `pin ${size}` })
  const file = join(temporaryFolder(), 'ledger.backup')
  await pinner.backup(file)
  await pinner.close()
  const ledger = { home: pinner.home }
  const whole = readFileSync(file)
  const readPins = () => withDatabase(ledger, (db) => db.selectFrom('pins').selectAll().orderBy('id').execute())
  const restore = (bytes) => {
    writeFileSync(file, bytes)
    return unlessRefused(() => loadBackup(ledger, file, { force: true }), /^(invalid_input|newer_format)$/)
  }
  const before = await readPins()
  const changesNothing = async (bytes) => {
    await restore(bytes)
    expect(await readPins()).toEqual(before)
  }
  await check(mangled(whole), changesNothing, 30)

  // With a good checksum, one that was edited by hand may be restored as it is. It must still be no crash.
  const lines = gunzipSync(whole).toString().trim().split('\n')
  const keys = fc.constantFrom('table', 'columns', 'rows', 'end', 'format', 'version')
  const values = fc.oneof(fc.jsonValue({ maxDepth: 3 }), fc.constantFrom(1.5, [], [[]], [null], [[{}]], 'locks'))
  const isRefusedOrRead = async ([at, key, value]) => {
    const edited = lines.with(at, JSON.stringify({ ...JSON.parse(lines[at]), [key]: value }))
    if (await restore(gzipSync(`${edited.join('\n')}\n`))) await restore(whole)
    expect(await readPins()).toEqual(before)
  }
  await check(fc.tuple(fc.nat(lines.length - 1), keys, values), isRefusedOrRead, 60)
})

test('a mangled CID is refused, or is one that the reference library reads the same way', () =>
  check(fc.oneof(mangled(Buffer.from(cid)), mangled(Buffer.from(`${dirOf({}).cid.toV0()}`))), async (bytes) => {
    const parsed = await unlessRefused(() => parseCid(bytes.toString('latin1')))
    if (parsed) expect(CID.decode(parsed.bytes).toString()).toBe(parsed.toString())
  }))

test('any size or duration is a whole count or is refused', () =>
  check(textOf(...'019.-e ', 'k', 'Mi', 'B', 'ms', 's', 'd'), async (text) => {
    for (const parse of [parseSize, parseDuration]) {
      const count = (await unlessRefused(() => parse(text))) ?? 0
      expect(Number.isInteger(count) && count >= 0).toBe(true)
    }
  }))

test('any rate that is taken reads back as the same rate', () =>
  check(fc.tuple(textOf(...'019.- '), textOf(...'016smhd')), async (parts) => {
    const rate = await unlessRefused(() => parseRate(parts.join('/')))
    if (rate) expect(parseRate(formatRate(rate))).toEqual(rate)
  }))

test('any Retry-After is a wait that the ledger can hold, or nothing', () =>
  check(textOf(...'019.-e, :', '9'.repeat(200), 'Jan', 'GMT', 'Infinity'), async (text) => {
    const wait = parseRetryAfter(text) ?? 0
    expect(Number.isSafeInteger(Date.now() + wait) && wait >= 0).toBe(true)
  }))

test('any gateway URL keeps its names, or is refused', () =>
  check(textOf(...'/?#%.aé', '%2F', '%00', '%C3', '%A9', '%ED%A0%80', '..'), async (rest) => {
    const url = await unlessRefused(() => parseGatewayUrl(`/ipfs/${cid}/${rest}`))
    if (url)
      expect(gatewayPathOf(url.first, url.names).address.split('/').slice(3).map(decodeURIComponent)).toEqual(url.names)
  }))

test('any pin filter has real times and text for meta, or is refused', () => {
  const time = mangled(Buffer.from('2030-01-31T12:00:00.1234+01:00')).map(String)
  const list = fc.array(textOf(',', 'pinned', cid, 'x'), { maxLength: 2 })
  const query = fc.record({ before: time, after: time, meta: fc.json(), cid: list, status: list }, { requiredKeys: [] })
  return check(query, async (given) => {
    const { before = 0, after = 0, meta = {} } = (await unlessRefused(() => parseFilter(given))) ?? {}
    expect(Number(before) + Number(after)).not.toBeNaN()
    for (const value of Object.values(meta)) expect(value).toBeTypeOf('string')
  })
})

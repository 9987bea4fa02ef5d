import { createPrivateKey, generateKeyPairSync, verify } from 'node:crypto'
import { cpSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import * as dagCbor from '@ipld/dag-cbor'
import fc from 'fast-check'
import { CID } from 'multiformats/cid'
import { describe, expect, it } from 'vitest'
import { collect } from '../../../../../test/support/files.js'
import { describeOnEachLedger } from '../../../../../test/support/ledgers.js'
import { memoryProvider } from '../../../../../test/support/memory-provider.js'
import { listOf, openPinner } from '../../../../../test/support/pinner.js'
import { encodeHeader, encodeSectionHead } from '../../format/car/encode.ts'
import { readCar } from '../../format/car/read.ts'
import { verifyReceipts } from '../../index.ts'
import { openLedger } from '../../ledger/open.ts'
import { rootKey } from '../../util/cid.ts'
import { CarpinError } from '../../util/errors.ts'
import { encodeBlock, signStatement, toReceipt } from './format.ts'
import { createKey, publicKeyOf, signerOf } from './keys.ts'
import { readManifest, writeManifest } from './manifest.ts'

const refused = (message) => expect.objectContaining({ message: expect.stringMatching(message) })
const newSigner = () => signerOf(generateKeyPairSync('ed25519').privateKey)
const [alice, bob] = [newSigner(), newSigner()]
const date = '2026-01-01T00:00:00.000Z'

/** A receipt after `previous`, with any field replaced. */
function after(previous, changes = {}, signer = alice) {
  const statement = {
    ...{ version: 1, date, signer: signer.did, nextKey: signer.did, manifest: null },
    sequence: (previous?.statement.sequence ?? 0) + 1,
    previous: previous?.cid ?? null,
    anchor: previous ? (previous.statement.anchor ?? String(previous.cid)) : null,
    ...changes,
  }
  return { ...signStatement(statement, signer), statement }
}
const carOf = (...blocks) =>
  Buffer.concat([
    encodeHeader(blocks[0].cid),
    ...blocks.flatMap(({ cid, bytes }) => [encodeSectionHead(cid, bytes.length), bytes]),
  ])

describe('verifying a chain', () => {
  const first = after()
  const second = after(first)
  const third = after(second)
  const rival = after(first, { date: '2026-01-02T00:00:00.000Z' })
  const check = (car, options = {}) => verifyReceipts(car, { anchor: first.cid, ...options })
  const edited = (block, edit) => encodeBlock(edit(dagCbor.decode(block.bytes)))

  it('spells a did:key as the specification does', () => {
    // The specification's first Ed25519 vector: a seed of zeros.
    const key = Buffer.concat([Buffer.from('302e020100300506032b657004220420', 'hex'), Buffer.alloc(32)])
    expect(signerOf(createPrivateKey({ key, format: 'der', type: 'pkcs8' })).did).toBe(
      'did:key:z6MkiTBz1ymuepAQ4HEHYSF1H8quG5GLVVQR3djdX3mDooWp',
    )
  })

  it('signs the documented bytes', () => {
    const { statement, signature } = dagCbor.decode(second.bytes)
    const signed = Buffer.concat([Buffer.from('carpin-receipt\0'), dagCbor.encode(statement)])
    expect(verify(null, signed, publicKeyOf(statement.signer), signature)).toBe(true)
  })

  it('accepts a key that the old one signed, and from then on only that one', async () => {
    const handover = after(first, { nextKey: bob.did })
    const chain = await check(carOf(after(handover, {}, bob), handover, first), { head: handover.cid })
    expect(chain).toMatchObject({ sequence: 3, keys: [alice.did, bob.did] })
    await expect(check(carOf(after(handover), handover, first))).rejects.toEqual(refused(/key that does not count/))
  })

  const backdated = edited(second, (value) => ({
    ...value,
    statement: { ...value.statement, date: '2020-01-01T00:00:00.000Z' },
  }))
  const stranger = after(undefined, {}, bob)
  it.each([
    ['an edited statement', [backdated, first], /changed: receipt 2 .* signature/],
    ['a field outside the signature', [edited(second, (value) => ({ ...value, extra: 1 })), first], /changed/],
    ['a key that nobody signed', [after(first, {}, bob), first], /key that does not count/],
    ['a skipped receipt', [after(first, { sequence: 3 }), first], /reordered: receipt 3 .* follows receipt 1/],
    ['an earlier receipt after a later', [after(third, { sequence: 2 }), third, second, first], /reordered/],
    ['a missing receipt', [third, first], /not whole: the receipt before number 3/],
    ['a missing manifest', [after(first, { manifest: { index: third.cid, date, pins: 0 } }), first], /not whole/],
    ['a fork', [third, second, rival, first], /forked: two receipts follow receipt 1/],
    ['an older root', [second, third, first], /rolled back: its root is receipt 2/],
    ['a block of its own', [second, first, encodeBlock('stowaway')], /no part of it/],
    ['another chain', [stranger], /does not start at the anchor/],
    ['another chain that claims our anchor', [after(stranger, { anchor: String(first.cid) }, bob), stranger], /anchor/],
    ['a newer format', [after(first, { version: 2 }), first], /format 2/],
    ['other content', [encodeBlock({ hello: 1 })], /not a carpin receipt/],
  ])('refuses %s', async (_, blocks, reason) => {
    await expect(check(carOf(...blocks))).rejects.toEqual(refused(reason))
  })

  it('refuses a rollback or a fork against a head that was given or remembered', async () => {
    const [whole, short, forked] = [
      carOf(third, second, first),
      carOf(second, first),
      carOf(after(rival), rival, first),
    ]
    await expect(check(short, { head: third.cid })).rejects.toEqual(refused(/rolled back or forked/))
    const pinner = await openPinner()
    const remembering = (car) => pinner.verifyReceipts(car, { anchor: first.cid })
    for (const car of [short, whole, whole]) await remembering(car)
    await expect(remembering(short)).rejects.toEqual(refused(/rolled back: it ends at receipt 2, and receipt 3/))
    await expect(remembering(forked)).rejects.toEqual(refused(/forked: its receipt 3/))
  })

  it('refuses every changed byte and every cut', async () => {
    const car = carOf(second, first)
    for (let at = 0; at < car.length; at++) {
      await expect(check(car.map((byte, index) => (index === at ? byte ^ 1 : byte)))).rejects.toBeInstanceOf(
        CarpinError,
      )
      await expect(check(car.subarray(0, at))).rejects.toBeInstanceOf(CarpinError)
    }
  })

  it('gives a clear error for any signed nonsense', async () => {
    const field = fc.constantFrom(
      'version',
      'sequence',
      'previous',
      'anchor',
      'date',
      'signer',
      'nextKey',
      'page',
      'index',
    )
    const property = fc.asyncProperty(field, fc.jsonValue({ maxDepth: 2 }), async (name, value) => {
      const page = encodeBlock(name === 'page' ? value : [])
      const index = encodeBlock(name === 'index' ? value : { pages: [page.cid] })
      const head = after(first, { manifest: { index: index.cid, date, pins: 1 }, [name]: value })
      await expect(check(carOf(head, first, index, page))).rejects.toMatchObject({
        code: expect.stringMatching(/^invalid_|newer_format/),
      })
    })
    await fc.assert(property, { seed: 6, numRuns: 200 })
  })
})

describe('a manifest', () => {
  const root = String(encodeBlock('content').cid)
  const entry = (name) => ({ name, root, size: 1, state: 'pinned', stored: true, copies: [] })
  async function write(entries) {
    const blocks = new Map()
    const written = await writeManifest(entries, async ({ cid, bytes }) => void blocks.set(String(cid), bytes))
    return { ...written, blocks }
  }

  it('holds 100,000 pins in blocks under 1 MiB, and shares its pages with the next', async () => {
    const entries = Array.from({ length: 100_000 }, (_, index) => entry(`pin ${index}`))
    const { blocks, pins } = await write(entries)
    expect(pins).toBe(100_000)
    expect(Math.max(...[...blocks.values()].map((bytes) => bytes.length))).toBeLessThan(2 ** 20)
    const next = await write([entry('new'), ...entries.slice(0, 5000)])
    // The first page, the one that was cut short, and the index.
    expect([...next.blocks.keys()].filter((cid) => !blocks.has(cid))).toHaveLength(3)
  })

  it('splits a page of long names, and reads them back in order', async () => {
    const entries = Array.from({ length: 1500 }, () => entry('🙂'.repeat(255)))
    const { blocks, index, pins } = await write(entries)
    const { cid, statement } = after(undefined, { manifest: { index, date, pins } })
    const source = { getBlock: async (wanted) => blocks.get(String(wanted)) }
    expect(await listOf(readManifest(source, toReceipt(cid, statement)))).toEqual(entries)
  })
})

describeOnEachLedger('our own chain', (newHome) => {
  const exported = (pinner) => collect(pinner.exportReceipts())

  it('lists pins without their content, and keeps private keys to their files', async () => {
    const pinner = await openPinner({ ...(await newHome()), providers: { a: memoryProvider() } })
    const { cid, size } = await pinner.pin(Buffer.from('content'), { name: 'one' })
    const first = await pinner.signReceipt()
    const rotation = await pinner.rotateKey()
    await pinner.signReceipt()
    const car = await exported(pinner)
    const entries = []
    const chain = await verifyReceipts(car, { anchor: first.cid, onEntry: (entry) => void entries.push(entry) })
    expect(chain).toMatchObject({ sequence: 3, signer: rotation.nextKey, keys: [first.signer, rotation.nextKey] })
    const copies = [{ provider: 'a', state: 'pinned' }]
    expect(entries).toEqual([{ name: 'one', root: cid, size, state: 'pinned', stored: true, copies }])
    expect((await listOf(readCar([car]))).filter((block) => block.cid.code !== dagCbor.code)).toEqual([])
    expect(car.includes(Buffer.from(CID.parse(cid).multihash.digest))).toBe(false)

    const keys = await pinner.keys()
    expect(keys.map(({ state }) => state)).toEqual(['retired', 'current'])
    if (process.platform !== 'win32') for (const { file } of keys) expect(statSync(file).mode & 0o777).toBe(0o600)
  })

  it('records the last audit of the store and of each copy', async () => {
    const home = await newHome()
    const pinner = await openPinner({ ...home, providers: { a: memoryProvider(), b: memoryProvider() } })
    const { cid } = await pinner.pin(Buffer.from('content'), { profile: 'unixfs-v0-2015' })
    const row = { root: rootKey(cid), audited_at: Date.parse(date), blocks: 1, sampled: 1, missing: 0, reason: null }
    const rows = [
      { ...row, provider: '', verdict: 'held' },
      { ...row, provider: 'b', verdict: 'lost' },
    ]
    const ledger = await openLedger(home)
    await ledger.db
      .insertInto('audits')
      .values(rows)
      .execute()
      .finally(() => ledger.close())

    const { anchor } = await pinner.signReceipt()
    const entries = []
    await verifyReceipts(await exported(pinner), { anchor, onEntry: (entry) => void entries.push(entry) })
    expect(entries[0].audit).toEqual({ verdict: 'held', date, checked: 1 })
    expect(entries[0].copies.map(({ audit }) => audit?.verdict)).toEqual([undefined, 'lost'])
  })

  it('stays one chain when several sign and rotate at once', async () => {
    const home = await newHome()
    const [one, two] = [await openPinner(home), await openPinner(home)]
    await one.newKey()
    const signed = await Promise.all(
      [one, two].flatMap((each) => [each.signReceipt(), each.rotateKey(), each.signReceipt()]),
    )
    expect(signed.map(({ sequence }) => sequence).sort()).toEqual([1, 2, 3, 4, 5, 6])
    expect(await verifyReceipts(await exported(two), { anchor: signed[0].anchor })).toMatchObject({ sequence: 6 })
  })

  it('goes on after a rotation that died between its key and its receipt', async () => {
    const pinner = await openPinner(await newHome())
    const first = await pinner.signReceipt()
    await createKey(pinner.home)
    expect((await pinner.keys()).map(({ state }) => state)).toEqual(['current', 'unused'])
    expect(await pinner.rotateKey()).toMatchObject({ sequence: 2, signer: first.signer })
  })

  it('will not sign on a ledger that has lost receipts, until they are imported', async () => {
    const [pinner, restored] = [await openPinner(await newHome()), await openPinner(await newHome())]
    const { anchor } = await pinner.signReceipt()
    const older = await exported(pinner)
    const { nextKey } = await pinner.rotateKey()
    cpSync(join(pinner.home, 'keys'), join(restored.home, 'keys'), { recursive: true })
    await restored.importReceipts(older, { anchor })
    await expect(restored.signReceipt()).rejects.toEqual(refused(/would fork the chain/))
    rmSync(join(restored.home, 'keys', 'last-receipt'))
    await restored.verifyReceipts(await exported(pinner), { anchor })
    await expect(restored.signReceipt()).rejects.toEqual(refused(/would fork the chain/))
    await restored.importReceipts(await exported(pinner), { anchor })
    await expect(restored.importReceipts(older, { anchor })).rejects.toEqual(refused(/rolled back/))
    expect(await restored.signReceipt()).toMatchObject({ anchor, sequence: 3, signer: nextKey })
  })

  it('starts a new chain only when told to', async () => {
    const pinner = await openPinner(await newHome())
    const { file } = await pinner.newKey()
    const first = await pinner.signReceipt()
    await expect(pinner.newKey()).rejects.toMatchObject({ code: 'already_exists' })
    writeFileSync(file, readFileSync(file).subarray(0, 50))
    await expect(pinner.signReceipt()).rejects.toEqual(refused(/does not hold the private key/))
    rmSync(file)
    await expect(pinner.signReceipt()).rejects.toEqual(refused(/is missing/))
    await pinner.newKey({ force: true })
    const fresh = await pinner.signReceipt()
    expect([fresh.sequence, fresh.anchor === first.anchor]).toEqual([1, false])
  })

  it('pins the chain, and drops an earlier pin only where the new one has arrived', async () => {
    const [a, b] = [memoryProvider(), memoryProvider()]
    const pinner = await openPinner({ ...(await newHome()), providers: { a, b } })
    const signAndPin = async (to) => {
      expect((await pinner.signReceipt()).manifest.pins).toBe(0)
      return (await pinner.pinReceipts({ to })).cid
    }
    const anchor = await signAndPin(['a', 'b'])
    await signAndPin(['a'])
    expect([...b.pins.keys()]).toEqual([anchor])
    const head = await signAndPin(['a', 'b'])
    expect([...a.pins.keys(), ...b.pins.keys()]).toEqual([head, head])
    expect(await verifyReceipts(b.pins.get(head).car, { anchor })).toMatchObject({ cid: head, sequence: 3 })
  })
})

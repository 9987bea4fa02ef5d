// The limits on the network, names, documents, links, receipts and encryption: at each, and just past it.
import { createHash, generateKeyPairSync } from 'node:crypto'
import { join } from 'node:path'
import { CarpinError, loadConfig, validateArchive } from '@carpin/core'
import { readKeyFile } from '@carpin/core/internal'
import { Encrypter, generateIdentity, identityToRecipient, Stanza } from 'age-encryption'
import { describe, expect, test } from 'vitest'
import { contextOf } from '../../packages/core/src/features/context.ts'
import { parseJson } from '../../packages/core/src/features/links/parse.ts'
import { LinkBudget } from '../../packages/core/src/features/migrate/links.ts'
import { ipnsNameOf, signRecord } from '../../packages/core/src/features/publish/ipns-record.ts'
import { signStatement, toReceipt } from '../../packages/core/src/features/receipts/format.ts'
import { loadKey } from '../../packages/core/src/features/receipts/keys.ts'
import { writeManifest } from '../../packages/core/src/features/receipts/manifest.ts'
import { appendReceipt, putBlock } from '../../packages/core/src/features/receipts/records.ts'
import { request } from '../../packages/core/src/net/http.ts'
import { retry } from '../../packages/core/src/net/retry.ts'
import { accountOf } from '../migrate/support.js'
import { serveEns } from '../sets/ens.js'
import { artifactFile, serveDns, serveHttp } from '../sets/support.js'
import { blockOf } from '../support/dags.js'
import { collect, temporaryFolder, writeTree } from '../support/files.js'
import { memoryProvider } from '../support/memory-provider.js'
import { openPinner } from '../support/pinner.js'
import { wholeCarOf } from '../support/unixfs.js'
import { atLimit, MiB, times } from './support.js'

const leaf = blockOf('leaf')
const cid = String(leaf.cid)
const fileWith = (content) => join(writeTree({ file: content }), 'file')
// A lookup on an overloaded machine may take any time.
const timeout = '10m'

describe('the network', () => {
  test('is waited for as long as 15 minutes', async () => {
    await atLimit(15 * 60_000, 'slow down', async (retryAfterMs) => {
      const stop = new AbortController()
      const refuse = () => Promise.reject(new CarpinError('rate_limited', 'slow down', { retryAfterMs }))
      const onRetry = (_, delayMs) => stop.abort(new Error(`Waiting for ${delayMs}`))
      const error = await retry(refuse, { onRetry, signal: stop.signal }).catch((thrown) => thrown)
      if (stop.signal.reason?.message !== `Waiting for ${retryAfterMs}`) throw error
    })
  })

  test('may reply with 16 MiB', async () => {
    const url = await serveHttp(({ url }, response) => response.end('[1]'.padStart(Number(url.slice(1)))))
    expect(await atLimit(16 * MiB, 'sent more than', async (size) => (await request(`${url}/${size}`)).json())).toEqual(
      [1],
    )
  })
})

describe('a name', () => {
  test('may lead through 32 names', async () => {
    const link = (n) => [`_dnslink.n${n + 1}.test`, [n ? `dnslink=/ipns/n${n}.test` : `dnslink=/ipfs/${cid}`]]
    const pinner = await openPinner({
      names: { dnsServers: [await serveDns(Object.fromEntries(times(33, link)))], timeout },
    })
    const resolved = await atLimit(32, 'more than 32 names', (n) => pinner.resolveName(`n${n}.test`))
    expect(resolved.path).toBe(`/ipfs/${cid}`)
  })

  test.each(['gateways', 'routers'])('may have an IPNS record of 10 KiB at its %s', async (kind) => {
    const { privateKey } = generateKeyPairSync('ed25519')
    const expires = Date.now() + 3_600_000
    const { record } = signRecord(privateKey, { value: `/ipfs/${cid}`, sequence: 1n, ttlMs: 0, expires })
    const resolved = await atLimit(10 * 1024, 'sent more than', async (size) => {
      // The rest is a protobuf field that readers skip.
      const rest = size - record.length - 3
      const padded = Buffer.concat([record, Uint8Array.of(0x7a, 0x80 | (rest & 0x7f), rest >> 7)], size)
      const type = 'application/vnd.ipfs.ipns-record'
      const url = await serveHttp((_, response) => response.setHeader('content-type', type).end(padded))
      return (await openPinner({ [kind]: [url], names: { timeout } })).resolveName(ipnsNameOf(privateKey))
    })
    expect(resolved.path).toBe(`/ipfs/${cid}`)
  })
})

test('a migration takes a concurrency of 256', async () => {
  const old = accountOf([{ cid, bytes: wholeCarOf(leaf) }])
  const pinner = await openPinner({ providers: { old, target: memoryProvider() } })
  const result = await atLimit(256, 'from 1 to 256', (concurrency) => pinner.migrate({ from: 'old', concurrency }))
  expect(result.ok).toBe(true)
})

describe('a document', () => {
  test('may be a configuration of 1 MB', async () => {
    const load = (size) =>
      loadConfig({ file: fileWith('\ncopies: 2'.padStart(size, '#')), env: { CARPIN_HOME: temporaryFolder() } })
    expect(await atLimit(1_000_000, 'larger than 1.0 MB', load)).toMatchObject({ copies: 2 })
  })

  test("may be an artifact's front matter of 1 MB", async () => {
    const [, fields] = artifactFile({ 'a.pdf': cid }).replace('é', 'e').split('---')
    await atLimit(1_000_000, 'no front matter', async (size) => {
      const text = `---\n${`${fields}---`.padStart(size - 4, '#')}\n\nText.\n`
      const { problems, cids } = await validateArchive({ repo: writeTree({ 'artifacts/a.md': text }) })
      if (problems.length > 0) throw new Error(problems[0].message)
      expect(cids).toHaveLength(1)
    })
  })

  test.each(['consortium', 'manifest'])('may be a %s of 2 MB', async (padded) => {
    const ens = {}
    const pinner = await openPinner({
      providers: { target: memoryProvider() },
      names: { ethereumRpc: await serveEns(ens), timeout },
    })
    await pinner.pin(leaf.bytes)
    await atLimit(2_000_000, 'larger than 2.0 MB', async (size) => {
      const publish = async (document) => {
        const text = JSON.stringify(document).padEnd(document.type === padded ? size : 0)
        return `/ipfs/${(await pinner.pin(Buffer.from(text))).cid}`
      }
      const members = [{ ensname: 'a.eth', quotum: '1000' }]
      ens['group.eth'] = { consortium: await publish({ type: 'consortium', quotum: '1000', members }) }
      ens['a.eth'] = { consortiumManifest: await publish({ type: 'manifest', pin: [`/ipfs/${cid}`] }) }
      const { problems, steps } = await pinner.sync('group.eth', { dryRun: true })
      if (problems.length > 0) throw new Error(problems[0].message)
      expect(steps).toMatchObject([{ cid }])
    })
  })
})

describe('a link', () => {
  test('is read for 4,096 characters of its path', () => {
    const pathIn = (length) => parseJson(JSON.stringify([`ipfs://${cid}/${'x'.repeat(length - 1)}`])).links[0].path
    expect([4096, 4097].map((length) => `/${pathIn(length)}`.length)).toEqual([4096, 4096])
  })

  test('may use up the last byte of the budget', async () => {
    await atLimit(1000, 'has no room', (size) => {
      const budget = new LinkBudget(1000)
      budget.charge('a', 600)
      budget.charge('b', size - 600)
    })
  })
})

describe('receipts', () => {
  test('are signed up to number 1,000,000', async () => {
    const home = temporaryFolder()
    const pinner = await openPinner({ home })
    const { db } = contextOf(pinner).ledger
    const { anchor, date, signer, nextKey } = await pinner.signReceipt()
    const statement = {
      version: 1,
      sequence: 999_999,
      previous: leaf.cid,
      anchor,
      date,
      signer,
      nextKey,
      manifest: null,
    }
    const block = signStatement(statement, await loadKey(home, signer))
    await putBlock(db, block)
    await appendReceipt(db, toReceipt(block.cid, statement))
    expect(await atLimit(1e6, 'at most 1000000 receipts', () => pinner.signReceipt())).toMatchObject({ sequence: 1e6 })
  })

  test('hold the pages of 6 million pins, at 256 to a page', async () => {
    const endsPage = (name) =>
      createHash('sha256')
        .update(cid + name)
        .digest()[0] === 0
    const name = times(5000, String).find(endsPage)
    const entry = { name, root: cid, size: 1, state: 'pinned', stored: true, copies: [] }
    const write = (pins) => writeManifest(Array(Math.ceil(pins / 256)).fill(entry), async () => {})
    await atLimit(6_000_000, 'too many pins', write, 6_600_000)
  })
})

describe('encryption', () => {
  const content = Buffer.from('secret')

  test('takes 256 recipients', async () => {
    const pinner = await openPinner()
    const identities = await Promise.all(times(257, () => generateIdentity()))
    const recipients = await Promise.all(identities.map(identityToRecipient))
    const pin = (count) => pinner.pin(content, { encryptTo: recipients.slice(0, count) })
    const pinned = await atLimit(256, 'at most 256 recipients', pin)
    expect(await collect(pinner.get(pinned.cid, { identity: identities[255] }))).toEqual(content)
  })

  test('takes a key file of 1 MiB', async () => {
    const text = await atLimit(MiB, 'larger than 1.0 MB', (size) => readKeyFile(fileWith('\nkey'.padStart(size, '#'))))
    expect(text).toHaveLength(MiB)
  })

  test('takes an age header of 1 MiB, up to its MAC', async () => {
    const pinner = await openPinner()
    const identity = await generateIdentity()
    async function encrypted(padding) {
      const encrypter = new Encrypter()
      encrypter.addRecipient(await identityToRecipient(identity))
      encrypter.addRecipient({ wrapFileKey: () => [new Stanza(['x'.repeat(padding)], new Uint8Array(0))] })
      return Buffer.from(await encrypter.encrypt(content))
    }
    const rest = (await encrypted(1)).indexOf('\n--- ') + '\n--- '.length - 1
    const read = async (size) => collect(pinner.get((await pinner.pin(await encrypted(size - rest))).cid, { identity }))
    expect(await atLimit(MiB, 'over 1 MiB', read)).toEqual(content)
  })
})

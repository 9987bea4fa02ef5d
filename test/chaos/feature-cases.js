// The limits of the command's features, for the full run. A case is as those of `commands` in limit-cases.js, and
// `before` lists commands that come first.
import { generateKeyPairSync, sign } from 'node:crypto'
import * as dagCbor from '@ipld/dag-cbor'
import { Encrypter } from 'age-encryption'
import { base58btc } from 'multiformats/bases/base58'
import { blockOf, carOf } from '../support/dags.js'
import { seededBytes } from '../support/files.js'
import { blocksBelow, dirOf, fileOf, nodeOf, wholeCarOf } from '../support/unixfs.js'

const MiB = 2 ** 20
const leaf = blockOf('leaf')
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n))
const pinInput = ['pin', '--car', 'input', '--to', 'cold']

function chunked(text) {
  const bytes = Buffer.from(text)
  return fileOf(times(Math.ceil(bytes.length / MiB), (n) => blockOf(bytes.subarray(n * MiB, (n + 1) * MiB))))
}

/** Audits JSON files of `size` bytes that hold these numbers of links. Each link is to a path of its own, and works. */
function auditing(counts, size) {
  const hundredOf = (below) => dirOf(times(100, (n) => [`${n}`, below]))
  const inner = hundredOf(hundredOf(leaf))
  const art = dirOf(times(101, (n) => [`${n}`, inner]))
  const cid = String(art.cid.toV0())
  let n = 0
  const link = () => `ipfs://${cid}/${Math.floor(n / 10_000)}/${Math.floor(n / 100) % 100}/${n++ % 100}`
  const files = counts.map((count, name) => [`${name}.json`, chunked(JSON.stringify(times(count, link)).padEnd(size))])
  return { before: [pinInput], args: ['audit', '--links'], file: [wholeCarOf(dirOf([['art', art], ...files]))] }
}

/** Compares a folder with a sharded one of this many entries, of which it has none. */
function matching(entries) {
  const shardOf = (links) => nodeOf({ type: 'hamt-sharded-directory', fanout: 256n, hashType: 0x22n }, links)
  const slot = (n) => (n % 256).toString(16).toUpperCase().padStart(2, '0')
  const level = (count, first) => {
    if (count <= 256)
      return { ...shardOf(times(count, (n) => [`${slot(n)}${first + n}.json`, leaf])), children: [leaf] }
    const each = count > 65_536 ? 65_536 : 256
    return shardOf(
      times(Math.ceil(count / each), (n) => [slot(n), level(Math.min(each, count - n * each), first + n * each)]),
    )
  }
  const root = level(entries, 0)
  return { before: [pinInput], args: ['match', 'second', `${root.cid}`, '--offline'], file: [wholeCarOf(root)] }
}

function migrating(concurrency) {
  const roots = times(300, (n) => fileOf([0, 1].map((part) => blockOf(seededBytes(MiB, `${n} ${part}`)))))
  return {
    before: [pinInput, ['gc', '--all']],
    args: ['migrate', '--from', 'cold', '--to', 'second', '--concurrency', `${concurrency}`],
    file: [
      carOf(
        roots.map(({ cid }) => cid),
        roots.flatMap((root) => blocksBelow(root)),
      ),
    ],
  }
}

/** Its stanza claims this work factor, so the passphrase is stretched in full and then does not fit. */
async function decrypting(workFactor) {
  const encrypter = new Encrypter()
  encrypter.setPassphrase('passphrase')
  encrypter.setScryptWorkFactor(10)
  const text = Buffer.from(await encrypter.encrypt('secret')).toString('latin1')
  const block = blockOf(Buffer.from(text.replace(' 10\n', ` ${workFactor}\n`), 'latin1'))
  return {
    before: [pinInput],
    args: ['get', `${block.cid}`, '--passphrase-file', 'carpin.json'],
    file: [wholeCarOf(block)],
  }
}

function verifying(receipts) {
  const { privateKey, publicKey } = generateKeyPairSync('ed25519')
  const key = publicKey.export({ format: 'der', type: 'spki' }).subarray(-32)
  const signer = `did:key:${base58btc.encode(Uint8Array.of(0xed, 1, ...key))}`
  const encode = (value) => blockOf(dagCbor.encode(value), dagCbor.code)
  const index = encode({ pages: [] })
  let [previous, anchor] = [null, null]
  const blocks = times(receipts, (n) => {
    const date = new Date(1e12 + n * 1000).toISOString()
    const manifest = { index: index.cid, date, pins: 0 }
    const statement = { version: 1, sequence: n + 1, previous, anchor, date, signer, nextKey: signer, manifest }
    const signed = Buffer.concat([Buffer.from('carpin-receipt\0'), dagCbor.encode(statement)])
    const block = encode({ statement, signature: sign(null, signed, privateKey) })
    previous = block.cid
    anchor ??= String(block.cid)
    return block
  })
  return {
    args: ['receipt', 'verify', 'input', '--anchor', anchor],
    file: [carOf([previous], [index, ...blocks.reverse()])],
  }
}

const syncing = (text) => ({ args: ['sync', 'input', '--format', 'pins', '--dry-run'], file: [text] })
/** A comment and its line's end are two tokens, and the rest is some more. */
const commented = (tokens) => syncing(`${'#\n'.repeat(tokens / 2)}pins:\n  a: ${leaf.cid}\n`)

export const featuresWithin = [
  ['64 threads', /^baf/m, () => ({ args: ['cid', 'input', '--threads', '64'], sparse: 2 ** 30 })],
  [
    'Chunks of 2 MiB',
    /^baf/m,
    () => ({ args: ['pack', 'input', '-o', 'output', '--chunk-size', '2MiB'], sparse: 2 ** 30 }),
  ],
  [
    'Chunks of 1 byte, 16,384 to a block',
    /^baf/m,
    () => ({ args: ['cid', 'input', '--chunk-size', '1', '--width', '16384'], file: [seededBytes(500_000)] }),
  ],
  [
    'Configuration of 1 MB',
    /^/,
    () => ({
      args: ['ls', '--config', 'input'],
      file: [`gateways: [${times(52_000, () => 'http://127.0.0.1:9')}]`.padEnd(1e6)],
    }),
  ],
  ['600,000 tokens of comments in a set', /1 to add/, () => commented(599_980)],
  [
    '600,000 tokens of a list in a set',
    /1 to add/,
    () => syncing(`pins:\n  a:\n    source: ipfs://${leaf.cid}\n    providers: [${Array(199_980).fill('cold')}]\n`),
  ],
  ['1,000,000 links, in files of 32 MiB and 500,000', /1,?000,?000/, () => auditing([500_000, 500_000], 32 * MiB)],
  ['A migration with a concurrency of 256', /300/, () => migrating(256)],
  ['A chain of 250,000 receipts', /chain is sound/, () => verifying(250_000)],
].map(([limit, ...rest]) => [`Within: ${limit}`, ...rest])

export const featuresPast = [
  ['600,000 tokens of comments in a set', /too much besides/, () => commented(600_000)],
  ['A file of 32 MiB with links', /larger than 33/, () => auditing([1], 32 * MiB + 1)],
  ['500,000 links in a file', /over 500000 links/, () => auditing([500_001], 0)],
  ['1,000,000 links', /1000000 other links/, () => auditing([500_000, 500_000, 1], 0)],
  // A match that finds differences fails, so the case within the limit is here too.
  ['Within: 400,000 entries to match', /^missing +\d+\.json/m, () => matching(400_000)],
  ['Entries to match', /has memory for/, () => matching(500_000)],
  ['A scrypt work factor of 20, which needs 1 GiB', /memory/, () => decrypting(20)],
  ['A scrypt work factor of 21', /work factor is 21/, () => decrypting(21)],
]

// Fills a SQLite ledger with pins directly, far faster than pinning them would.
import { createHash } from 'node:crypto'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { repository } from '../../test/support/files.js'
import { measure } from './measure.js'
import { carpin } from './setup.js'

const Sqlite = createRequire(join(repository, 'package.json'))('libsql')

const digestOf = (text) => createHash('sha256').update(text).digest()

/** The CIDv1 of a raw block, in base32. */
function rawCid(digest) {
  const bits = [1, 0x55, 0x12, 32, ...digest].map((byte) => byte.toString(2).padStart(8, '0')).join('')
  const letter = (five) => 'abcdefghijklmnopqrstuvwxyz234567'[Number.parseInt(five.padEnd(5, '0'), 2)]
  return `b${bits
    .match(/.{1,5}/g)
    .map(letter)
    .join('')}`
}

/** The name and CID of the seeded pin with this number. */
export const seededPin = (index) => ({ name: `pin-${index}`, cid: rawCid(digestOf(`pin-${index}`)) })

/**
 * Gives the home `count` pins, each with a copy at every one of `providers` and its CAR evicted, as after a migration.
 * One in `failEvery` has failed at the last provider. With `token` they are that token's. Gives the first pin's time.
 */
export async function seedLedger(home, { count, providers, failEvery = 1000, token, audited, metaOf = () => ({}) }) {
  await measure(carpin('ls', '--home', home), { cwd: home })
  const db = new Sqlite(join(home, 'ledger.db'))
  const statements = {}
  const insert = (table, row) => {
    const columns = Object.keys(row)
    statements[table] ??= db.prepare(`insert into ${table} (${columns}) values (${columns.map(() => '?')})`)
    statements[table].run(Object.values(row).map((value) => (typeof value === 'number' ? BigInt(value) : value)))
  }
  const first = Date.now() - count
  db.exec('pragma synchronous = off; pragma cache_size = -200000; begin')
  for (let index = 0; index < count; index++) {
    const { name, cid } = seededPin(index)
    const id = digestOf(cid)
      .toString('hex')
      .replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5')
    const [root, at, size] = [cid, first + index, 1000 + (index % 9000)]
    const failedAt = index % failEvery === failEvery - 1 ? providers.at(-1) : undefined
    insert('pins', {
      id,
      owner: token?.owner ?? 'user',
      root,
      cid,
      name,
      folded_name: name,
      state: failedAt ? 'failed' : 'pinned',
      providers: JSON.stringify(providers),
      meta: JSON.stringify(metaOf(index)),
      origins: '[]',
      fetch_failures: 0,
      created_at: at,
    })
    insert('roots', {
      root,
      tag: digestOf(name).readUIntBE(0, 6),
      cid,
      size,
      blocks: 1,
      largest_cid: cid,
      largest_size: size,
      stored: 0,
      indexed: 0,
      used_at: at,
    })
    if (token) insert('charges', { token_id: token.id, root, size })
    for (const provider of providers) {
      const failed = provider === failedAt
      if (audited)
        insert('audits', { root, provider, verdict: 'held', audited_at: at, blocks: 1, sampled: 1, missing: 0 })
      insert('wants', { pin_id: id, root, provider })
      insert('copies', {
        root,
        provider,
        cid,
        state: failed ? 'failed' : 'pinned',
        preexisting: 0,
        sent: 1,
        damaged: 0,
        error: failed ? 'The quota is used up' : null,
        error_code: failed ? 'quota_exceeded' : null,
        failures: Number(failed),
        version: 1,
        pinned_at: failed ? null : at,
        updated_at: at,
      })
    }
  }
  db.exec('update tokens set used = (select coalesce(sum(size), 0) from charges where token_id = tokens.id)')
  db.exec('commit; pragma wal_checkpoint(truncate)')
  db.close()
  return first
}

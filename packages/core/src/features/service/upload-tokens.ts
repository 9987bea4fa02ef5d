// Tokens that are good for one upload. They have a table of their own, so they are never listed and close no server.
// A row goes in the transaction that records its pin: that, and not the lock, is what makes it one upload.

import { createHash, randomBytes } from 'node:crypto'
import type { Database } from '../../ledger/ledger.ts'
import { isLocked } from '../../ledger/locks.ts'
import { serialize } from '../../ledger/serialize.ts'
import type { Chore } from '../../ledger/work/chore.ts'
import type { WantOptions } from '../../pins/pin.ts'
import type { WantDetails } from '../../pins/want.ts'
import { withDeadline } from '../../util/abort.ts'
import { CarpinError } from '../../util/errors.ts'
import { formatSize, parseDuration, parseSize } from '../../util/units.ts'
import type { Context } from '../context.ts'
import { activeTokenOf, noSuch, tokenIdOf } from './owners.ts'
import { assertRecordFits, claimToken, weightOf } from './quota.ts'
import { type UploadToken, type UploadTokenOptions, uploadTokenPrefix } from './types.ts'

const lockPrefix = 'upload-token:'
const defaultLife = '15m'
const longestLifeMs = 86_400_000
const mostUnused = 10_000
const maxTermsSize = 4000
/** A try that has just been aborted needs a moment to clean up. */
const turnWaitMs = 2000

type Terms = Pick<WantOptions, 'name' | 'meta' | 'to' | 'copies'>

/** What a valid upload token allows. */
export interface UploadGrant {
  hash: string
  owner: string
  maxSize: number
  terms: Terms
}

/**
 * `bond` is for a minter that has no row, such as the server's own token. It is hashed in with the secret, so the
 * upload token is found only by a server that still gives the same one, and the ledger holds nothing to guess it by.
 */
export interface UploadTokens {
  create(options: UploadTokenOptions, bond?: string): Promise<UploadToken>
  /** Throws `unauthorized`. */
  find(secret: string, bond: string | undefined): Promise<UploadGrant>
  /** Runs one try at a time, which must make its pin with `want`. */
  use<T>(grant: UploadGrant, work: (want: WantOptions & WantDetails) => Promise<T>): Promise<T>
}

const hashOf = (secret: string, bond = ''): string => createHash('sha256').update(`${secret}\n${bond}`).digest('hex')

function notValid(): CarpinError {
  return new CarpinError('unauthorized', 'The upload token has been used, has expired, or is not valid', {
    hint: 'Ask for a new one.',
  })
}

function checkLimits(options: UploadTokenOptions): { maxSize: number; life: number } {
  const refuse = (message: string): never => {
    throw new CarpinError('invalid_argument', message)
  }
  if (options.maxSize === undefined) refuse('An upload token needs a maxSize')
  const maxSize = parseSize(options.maxSize)
  const life = Math.round(parseDuration(options.expiresIn ?? defaultLife))
  if (!(Number.isSafeInteger(maxSize) && maxSize > 0)) {
    refuse("An upload token's maxSize is a whole number of bytes, from 1 to 9PB")
  }
  if (!(life > 0 && life <= longestLifeMs)) refuse('An upload token must expire within the next 24 hours')
  return { maxSize, life }
}

/** When the owner's token expires, if it is one and does. */
async function checkMinter(db: Database, owner: string): Promise<number | undefined> {
  const id = tokenIdOf(owner)
  if (id === undefined) return undefined
  const token = await activeTokenOf(db, owner)
  if (!token) throw noSuch('token', id)
  if (token.scopes === 'read') throw new CarpinError('forbidden', 'This needs a token with the pin scope')
  return token.expires_at ?? undefined
}

/** An upload that began in time may finish. */
function expiredHashes(db: Database) {
  return db
    .selectFrom('upload_tokens')
    .select('hash')
    .where('expires_at', '<=', Date.now())
    .where(({ not }) => not(isLocked(lockPrefix, 'upload_tokens.hash')))
}

async function sweep(db: Database, owner?: string): Promise<void> {
  const expired = owner === undefined ? expiredHashes(db) : expiredHashes(db).where('owner', '=', owner)
  await db.deleteFrom('upload_tokens').where('hash', 'in', expired).execute()
}

async function assertRoom(db: Database, owner: string): Promise<void> {
  const { unused } = await db
    .selectFrom('upload_tokens')
    .select(({ fn }) => fn.countAll<number>().as('unused'))
    .where('owner', '=', owner)
    .executeTakeFirstOrThrow()
  if (unused < mostUnused) return
  throw new CarpinError('rate_limited', `There are ${mostUnused} unused upload tokens already, which is the limit`, {
    hint: 'Wait until some are used or expire, and give new ones a shorter life.',
    retryable: true,
  })
}

export function createUploadTokens({ ledger, pins, closing }: Context): UploadTokens {
  async function spend(db: Database, hash: string): Promise<void> {
    const { numDeletedRows } = await db.deleteFrom('upload_tokens').where('hash', '=', hash).executeTakeFirst()
    if (numDeletedRows === 0n) throw notValid()
  }

  return {
    async create(options, bond) {
      const { owner = 'user', name, meta, to, copies } = options
      const { maxSize, life } = checkLimits(options)
      pins.check({ owner, name, meta, to, copies })
      const terms = JSON.stringify({ name, meta, to, copies } satisfies Terms)
      if (Buffer.byteLength(terms) > maxTermsSize) {
        throw new CarpinError(
          'invalid_argument',
          `An upload token's name, meta and providers take at most ${formatSize(maxTermsSize)} together`,
        )
      }
      const secret = uploadTokenPrefix + randomBytes(32).toString('hex')
      const expires = await ledger.transaction(async (db) => {
        await serialize(db, ledger.dialect, owner)
        const expires_at = Math.min(Date.now() + life, (await checkMinter(db, owner)) ?? Number.POSITIVE_INFINITY)
        await sweep(db, owner)
        await assertRoom(db, owner)
        const minter = await claimToken(ledger, db, owner)
        if (minter) await assertRecordFits(db, minter, weightOf(terms))
        const row = { hash: hashOf(secret, bond), owner, max_size: maxSize, terms, expires_at }
        await db.insertInto('upload_tokens').values(row).execute()
        return new Date(expires_at).toISOString()
      })
      await ledger.durable()
      return { secret, maxSize, expires }
    },

    async find(secret, bond) {
      const row = await ledger.db
        .selectFrom('upload_tokens')
        .selectAll()
        .where('hash', 'in', [hashOf(secret), hashOf(secret, bond)])
        .where('expires_at', '>', Date.now())
        .executeTakeFirst()
      if (!row) throw notValid()
      await activeTokenOf(ledger.db, row.owner)
      return { hash: row.hash, owner: row.owner, maxSize: row.max_size, terms: JSON.parse(row.terms) }
    },

    async use({ hash, owner, terms }, work) {
      const busy = new CarpinError('busy', 'Another upload is using this upload token', { retryAfterMs: turnWaitMs })
      const lock = await withDeadline(turnWaitMs, busy, [closing], (signal) =>
        ledger.locks.acquire(lockPrefix + hash, { signal }),
      )
      try {
        const unused = ledger.db.selectFrom('upload_tokens').select('hash').where('hash', '=', hash)
        if (!(await unused.executeTakeFirst())) throw notValid()
        // A pin of its own, so that it changes no pin that the minter has of the same content.
        return await work({ ...terms, owner, distinct: true, onRecord: (db) => spend(db, hash) })
      } finally {
        await lock.release()
      }
    },
  }
}

export function uploadTokenChore({ ledger }: Context): Chore {
  return {
    kind: 'upload-tokens',
    concurrency: 1,
    due: async () => ((await expiredHashes(ledger.db).limit(1).executeTakeFirst()) ? ['expired'] : []),
    run: () => sweep(ledger.db),
  }
}

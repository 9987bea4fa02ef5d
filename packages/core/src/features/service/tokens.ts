import { createHash, randomBytes } from 'node:crypto'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Database, Ledger } from '../../ledger/ledger.ts'
import { serialize } from '../../ledger/serialize.ts'
import type { TokenRow } from '../../ledger/tables/service.ts'
import { CarpinError } from '../../util/errors.ts'
import { parseDuration, parseSize } from '../../util/units.ts'
import { asKey, assertActive, ownerOfToken, stateOf, timeOf } from './owners.ts'
import { countRequest, formatRate, parseRate } from './rate.ts'
import { type Scope, scopes, type Token, type TokenOptions, type Tokens } from './types.ts'

const lastUsedStepMs = 60_000
const longestLifeMs = 100 * 365 * 86_400_000

/** A secret is 256 random bits, so a fast hash leaves nothing to guess. */
const hashOf = (secret: string): string => createHash('sha256').update(secret).digest('hex')
const newSecret = (): string => `carpin_${randomBytes(32).toString('hex')}`

function toToken(row: TokenRow): Token {
  return {
    id: row.id,
    name: row.name,
    owner: ownerOfToken(row.id),
    scopes: row.scopes.split(',') as Scope[],
    state: stateOf(row),
    quota: row.quota ?? undefined,
    used: row.used,
    rate: formatRate(row),
    announce: row.announce === 1 || undefined,
    created: new Date(row.created_at).toISOString(),
    expires: timeOf(row.expires_at),
    revoked: timeOf(row.revoked_at),
    lastUsed: timeOf(row.used_at),
  }
}

function newRow(name: string, secret: string, options: TokenOptions): TokenRow {
  const refuse = (message: string): never => {
    throw new CarpinError('invalid_argument', message)
  }
  const wanted = options.scopes ?? ['read', 'pin']
  const quota = options.quota === undefined ? null : parseSize(options.quota)
  const life = options.expiresIn === undefined ? null : Math.round(parseDuration(options.expiresIn))
  if (!/^[^\p{Cc}\p{Cs}]{1,100}$/u.test(name) || name !== name.trim()) {
    refuse("A token's name has 1 to 100 characters, with no control character and no space at either end")
  }
  if (wanted.length === 0 || wanted.some((scope) => !scopes.includes(scope))) {
    refuse(`A token's scopes are one or more of ${scopes.join(', ')}`)
  }
  if (quota !== null && !Number.isSafeInteger(quota)) refuse("A token's quota is a whole number of bytes, up to 9PB")
  if (life !== null && !(life > 0 && life <= longestLifeMs))
    refuse("A token's lifetime is more than 0, and at most 100 years")
  const now = Date.now()
  return {
    id: randomBytes(8).toString('hex'),
    name,
    hash: hashOf(secret),
    quota,
    announce: options.announce === true ? 1 : 0,
    used: 0,
    rate_full_at: 0,
    created_at: now,
    expires_at: life === null ? null : now + life,
    revoked_at: null,
    used_at: null,
    ...parseRate(options.rate),
    scopes: scopes.filter((scope) => wanted.includes(scope)).join(','),
  }
}

function named(db: Database, name: string): Promise<TokenRow | undefined> {
  return db.selectFrom('tokens').selectAll().where('name', '=', name).where('revoked_at', 'is', null).executeTakeFirst()
}

async function find(db: Database, idOrName: string): Promise<TokenRow> {
  const key = asKey(idOrName)
  const row =
    (await db.selectFrom('tokens').selectAll().where('id', '=', key).executeTakeFirst()) ?? (await named(db, key))
  if (row) return row
  throw new CarpinError('not_found', `There is no token ${JSON.stringify(idOrName.slice(0, 100))}`, {
    hint: 'Run "carpin token ls" to see the tokens.',
  })
}

async function dropUploadTokens(db: Database, { id }: TokenRow): Promise<void> {
  await db.deleteFrom('upload_tokens').where('owner', '=', ownerOfToken(id)).execute()
}

export function createTokens(ledger: Ledger): Omit<Tokens, 'createUpload'> {
  return {
    list: async () => (await ledger.db.selectFrom('tokens').selectAll().orderBy('created_at').execute()).map(toToken),
    get: async (idOrName) => toToken(await find(ledger.db, idOrName)),
    async create(name, options = {}) {
      const secret = newSecret()
      const row = newRow(name, secret, options)
      await ledger.transaction(async (db) => {
        await serialize(db, ledger.dialect, 'tokens')
        if (await named(db, name)) {
          throw new CarpinError('already_exists', `There is already a token named ${JSON.stringify(name)}`, {
            hint: 'Choose another name, or revoke that token.',
          })
        }
        await db.insertInto('tokens').values(row).execute()
      })
      await ledger.durable()
      return { ...toToken(row), secret }
    },
    async revoke(idOrName) {
      const revoked = await ledger.transaction(async (db) => {
        const row = await find(db, idOrName)
        const revoked_at = row.revoked_at ?? Date.now()
        const owner = ownerOfToken(row.id)
        await db.updateTable('tokens').set({ revoked_at }).where('id', '=', row.id).execute()
        await dropUploadTokens(db, row)
        const webhooks = db.selectFrom('webhooks').select('id').where('owner', '=', owner)
        await db.deleteFrom('deliveries').where('webhook_id', 'in', webhooks).execute()
        await db.deleteFrom('webhooks').where('owner', '=', owner).execute()
        await db
          .updateTable('job_items')
          .set({ due_at: null, sealed_url: null, error: 'The token was revoked', error_code: 'unauthorized' })
          .where('owner', '=', owner)
          .where('due_at', 'is not', null)
          .execute()
        return { ...row, revoked_at }
      })
      await ledger.durable()
      return toToken(revoked)
    },
    async rotate(idOrName) {
      const row = await find(ledger.db, idOrName)
      if (stateOf(row) !== 'active') {
        throw new CarpinError('invalid_argument', `The token ${JSON.stringify(row.name)} is ${stateOf(row)}`, {
          hint: 'Create a new one.',
        })
      }
      const secret = newSecret()
      const hash = hashOf(secret)
      await ledger.transaction(async (db) => {
        await db.updateTable('tokens').set({ hash }).where('id', '=', row.id).execute()
        await dropUploadTokens(db, row)
      })
      await ledger.durable()
      return { ...toToken(row), secret }
    },
  }
}

export interface Authenticator {
  /** Whether a token was ever created. */
  hasTokens(): Promise<boolean>
  /** Counts one request, and gives its token. Throws `unauthorized` or `rate_limited`. */
  authenticate(secret: string): Promise<Token>
}

export function createAuthenticator(ledger: Ledger): Authenticator {
  const { db } = ledger
  // Every request runs one of these two, and compiling a query costs more than running it.
  const anyToken = db.selectFrom('tokens').select('id').limit(1).compile()
  const byHash = db.selectFrom('tokens').selectAll().where('hash', '=', '').compile()
  let exist = false
  let nextLook: Promise<boolean> | undefined

  return {
    async hasTokens() {
      if (exist) return true
      // One look serves all the requests of a turn of the event loop, and is taken after the last of them has come.
      nextLook ??= nextTurn().then(async () => {
        nextLook = undefined
        if ((await db.executeQuery(anyToken)).rows.length > 0) exist = true
        return exist
      })
      return nextLook
    },
    async authenticate(secret) {
      const [row] = (await db.executeQuery<TokenRow>({ ...byHash, parameters: [hashOf(secret)] })).rows
      if (!row) throw new CarpinError('unauthorized', 'The token is not valid')
      assertActive(row)
      // A ledger that is locked or full must not stop reads.
      await ledger.ifWritable((writer) => countRequest(writer, row))
      if ((row.used_at ?? 0) + lastUsedStepMs <= Date.now()) {
        await ledger.ifWritable((writer) =>
          writer.updateTable('tokens').set({ used_at: Date.now() }).where('id', '=', row.id).execute(),
        )
      }
      return toToken(row)
    },
  }
}

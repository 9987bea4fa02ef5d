import { PostgresDialect, type PostgresPoolClient } from 'kysely'
import pg from 'pg'
import { CarpinError, systemCode } from '../util/errors.ts'
import { type Engine, postgresSchema, upgradedError } from './engine.ts'
import { upgradedText } from './tables/coordination.ts'

const { INT8, NUMERIC } = pg.types.builtins

export function postgresEngine(url: string): Engine {
  const label = describe(url)
  const pool = new pg.Pool({
    connectionString: url,
    allowExitOnIdle: true,
    connectionTimeoutMillis: 30_000,
    keepAlive: true,
    // A process that stalls inside a transaction must not keep the others waiting.
    idle_in_transaction_session_timeout: 30_000,
    types: {
      getTypeParser: (id: number) => (id === INT8 || id === NUMERIC ? Number : pg.types.getTypeParser(id)),
    } as pg.CustomTypesConfig,
  })
  // A broken connection fails its next query, which is where it is handled.
  pool.on('error', () => {})
  pool.on('connect', (client) => client.on('error', () => {}))

  const explain = (error: unknown): never => {
    throw classify(error, label)
  }
  const prepared = new WeakSet<pg.PoolClient>()
  const connect = async (): Promise<PostgresPoolClient> => {
    const client = await pool.connect().catch(explain)
    if (!prepared.has(client)) {
      await client.query(`set search_path = ${postgresSchema}; set lock_timeout = '2min'`).catch((error: unknown) => {
        client.release(true)
        explain(error)
      })
      prepared.add(client)
    }
    const query = (sql: string, values: unknown[]): Promise<unknown> => client.query(sql, values).catch(explain)
    return { query, release: () => client.release() } as unknown as PostgresPoolClient
  }
  return {
    name: 'postgres',
    label,
    dialect: new PostgresDialect({ pool: { connect, end: () => pool.end() } }),
    prepare: async (upgrade) => upgrade?.(),
    durable: async () => {},
  }
}

function describe(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined
  // A password with a bare / or # in it spills into the host and the path, which are shown.
  if (!parsed || !/^postgres(ql)?:$/.test(parsed.protocol) || `${parsed.pathname}${parsed.hash}`.includes('@')) {
    throw new CarpinError('invalid_config', 'The database URL is not a postgres:// URL', {
      hint: 'It looks like postgres://user:password@host:5432/database. Percent-encode special characters.',
    })
  }
  return `postgres://${parsed.host}${parsed.pathname}`
}

/** By SQLSTATE class. An error with none came from the connection. */
function classify(error: unknown, label: string): CarpinError {
  const reason = error instanceof Error ? error.message || systemCode(error) : error
  const message = `Cannot use the ledger ${label}: ${reason}`
  const state = error instanceof pg.DatabaseError ? (error.code ?? '') : '08'
  if (reason === upgradedText) return upgradedError(label)
  if (state === '53100') return new CarpinError('no_space', message, { retryable: true })
  if (/^(08|53|57|25P03)/.test(state)) {
    return new CarpinError('unreachable', message, { retryable: true, hint: 'Check that PostgreSQL is running.' })
  }
  if (state === '55P03') {
    return new CarpinError('busy', `The ledger ${label} is kept locked by another session`, {
      hint: "PostgreSQL's pg_stat_activity shows which.",
      retryable: true,
    })
  }
  if (state.startsWith('40')) return new CarpinError('busy', message, { retryable: true })
  if (/^(28|3D|42501)/.test(state))
    return new CarpinError('invalid_config', message, { hint: 'Check the database URL.' })
  return new CarpinError('internal', message, { cause: error })
}

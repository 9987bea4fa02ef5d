import type { Kysely } from 'kysely'
import type { AnnounceTables } from './announce.ts'
import type { AuditTables } from './audit.ts'
import type { CoordinationTables } from './coordination.ts'
import type { MigrateTables } from './migrate.ts'
import type { PinTables } from './pins.ts'
import type { PublishTables } from './publish.ts'
import type { RetrieveTables } from './retrieve.ts'
import type { SealTables } from './seal.ts'
import type { ServiceTables } from './service.ts'
import type { SetsTables } from './sets.ts'
import type { StoreTables } from './store.ts'
import type { TallyTables } from './tally.ts'

export type Tables = PinTables &
  CoordinationTables &
  StoreTables &
  RetrieveTables &
  AuditTables &
  AnnounceTables &
  PublishTables &
  MigrateTables &
  SetsTables &
  SealTables &
  TallyTables &
  ServiceTables & { format: { version: number } }

export type Database = Kysely<Tables>
export type Dialect = 'sqlite' | 'postgres'

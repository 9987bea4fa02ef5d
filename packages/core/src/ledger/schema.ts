import type { AuditTables } from './tables/audit.ts'
import type { CoordinationTables } from './tables/coordination.ts'
import type { MigrateTables } from './tables/migrate.ts'
import type { PinTables } from './tables/pins.ts'
import type { RetrieveTables } from './tables/retrieve.ts'
import type { SealTables } from './tables/seal.ts'
import type { ServiceTables } from './tables/service.ts'
import type { SetsTables } from './tables/sets.ts'
import type { StoreTables } from './tables/store.ts'

export type Tables = PinTables &
  CoordinationTables &
  StoreTables &
  RetrieveTables &
  AuditTables &
  MigrateTables &
  SetsTables &
  SealTables &
  ServiceTables & { format: { version: number } }

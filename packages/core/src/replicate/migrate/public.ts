export type {
  MigrateOptions,
  Migration,
  MigrationCopy,
  MigrationItem,
  MigrationPlan,
  MigrationProblem,
  MigrationResult,
} from './types.ts'

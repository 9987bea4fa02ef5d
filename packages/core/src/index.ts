// The public API: every name here is promised for good. Importing it must stay cheap, so heavy parts load on use.

import type { Config, LoadConfigOptions } from './config/types.ts'
import type { ArchiveOptions, ArchiveResult, ValidateArchiveOptions } from './features/archive/types.ts'
import type { RestoreOptions, RestoreResult } from './features/backup/types.ts'
import type { CarInput, VerifiedChain, VerifyReceiptsOptions } from './features/receipts/types.ts'
import type { PinnerOptions } from './options.ts'
import type { Pinner } from './pinner.ts'
import type { ExtractResult, Inspection, InspectOptions, UnpackOptions } from './read/extract/types.ts'
import { rethrow } from './util/errors.ts'

export type { Config, LoadConfigOptions } from './config/types.ts'
export type {
  ArchiveOptions,
  ArchiveResult,
  ArtifactProblem,
  ValidateArchiveOptions,
} from './features/archive/types.ts'
export type { AuditOptions, AuditSummary, CopyAudit, RootAudit, Verdict } from './features/audit/types.ts'
export type {
  LedgerCounts,
  RebuildOptions,
  RebuildResult,
  RestoreOptions,
  RestoreResult,
} from './features/backup/types.ts'
export type { FleetMember } from './features/fleet/types.ts'
export type { LinkCheck, LinkSummary } from './features/links/types.ts'
export type {
  LeftBehind,
  MigrateOptions,
  Migration,
  MigrationCopy,
  MigrationItem,
  MigrationPlan,
  MigrationProblem,
  MigrationResult,
} from './features/migrate/types.ts'
export type { ResolvedName, ResolveNameOptions } from './features/names/types.ts'
export type {
  DnslinkPublisherConfig,
  EnsPublisherConfig,
  IpnsPublisherConfig,
  PublisherConfig,
} from './features/publish/settings.ts'
export type { PublishOptions } from './features/publish/types.ts'
export type {
  ManifestAudit,
  ManifestEntry,
  Receipt,
  SigningKey,
  VerifiedChain,
  VerifyReceiptsOptions,
} from './features/receipts/types.ts'
export type {
  Collection,
  CollectionEntry,
  CollectionMember,
  CollectionSummary,
  Job,
  JobInput,
  JobItem,
  JobOptions,
  JobSummary,
  NewToken,
  Scope,
  Token,
  TokenOptions,
  UploadToken,
  UploadTokenOptions,
  Usage,
  Webhook,
} from './features/service/types.ts'
export type { SetConfig } from './features/sets/settings.ts'
export type {
  MemberStatus,
  SetFormat,
  SetPolicy,
  SetProblem,
  SyncOptions,
  SyncResult,
  SyncStep,
} from './features/sets/types.ts'
export type { Block, BlockSource, ByteRange, Car } from './format/car/types.ts'
export type {
  Change,
  Entry,
  EntryType,
  ExtractLimits,
  PackSettings,
  ProfileName,
  ShardRule,
} from './format/unixfs/types.ts'
export { profileNames } from './format/unixfs/write/profiles.ts'
export type { PinnerOptions } from './options.ts'
export { match } from './pack/match/on-demand.ts'
export type { Difference, MatchOptions, MatchResult } from './pack/match/types.ts'
export { computeCid, pack } from './pack/on-demand.ts'
export type {
  Content,
  PackEntries,
  PackEntry,
  PackInput,
  PackOptions,
  PackResult,
  PackToFileOptions,
  Skipped,
} from './pack/types.ts'
export type { Pinner } from './pinner.ts'
export type { Copy, CopyState, Pin, PinFilter, PinState, Pruning, Publication, Wait } from './pins/pin.ts'
export type {
  Announcement,
  DiffOptions,
  DiffSide,
  EncryptOptions,
  PathOptions,
  PinOptions,
  ProviderCheck,
  ProviderInfo,
  ProviderRemoval,
  ProviderRename,
  RemoveProviderOptions,
  RootStatus,
  UnpinOptions,
  UnpinResult,
} from './pins/types.ts'
export type { ProviderConfig } from './providers/adapters/config.ts'
export type {
  LookupCall,
  Omission,
  PartialCar,
  PinByCidCall,
  PlaceCall,
  Provider,
  ProviderCall,
  ProviderGateway,
  ProviderLimits,
  PutCall,
  ReadBlockCall,
  RemotePin,
  StatusCall,
} from './providers/provider.ts'
export type {
  ExtractResult,
  InspectedCar,
  InspectedEntry,
  InspectedRoot,
  Inspection,
  InspectOptions,
  Listed,
  UnpackOptions,
} from './read/extract/types.ts'
export type {
  ContentPath,
  DecryptOptions,
  EntriesOptions,
  ExtractOptions,
  GatewayHealth,
  GetCarOptions,
  GetOptions,
  ReadOptions,
  ResolvedEntry,
  SourceCheck,
} from './read/types.ts'
export type { CarTotal, Eviction, GcOptions, GcResult, KeptReason, StoreUsage } from './space/types.ts'
export type { StoreConfig } from './store/settings.ts'
export { parseCid } from './util/cid.ts'
export { CarpinError, type CarpinErrorOptions, type ErrorCode } from './util/errors.ts'
export type { CallOptions, Notice, Progress } from './util/progress.ts'
export type { Duration, Size } from './util/units.ts'

/** Opens a home, making it if need be. It reads no configuration file or variable: see `loadConfig`. */
export async function createPinner(options: PinnerOptions = {}): Promise<Pinner> {
  return (await import('./pinner.ts')).openPinner(options).catch(rethrow)
}

/** Reads the configuration file and the variables, as the command does. */
export async function loadConfig(options: LoadConfigOptions = {}): Promise<Config> {
  return (await import('./config/load.ts')).loadConfig(options).catch(rethrow)
}

/** Verifies CARs (paths, bytes or streams) and extracts them. Gives one result for each root. It needs no home. */
export async function unpack(car: CarInput | readonly CarInput[], options: UnpackOptions): Promise<ExtractResult[]> {
  return (await import('./read/extract/unpack.ts')).unpackCar(car, options).catch(rethrow)
}

/** Says what CARs hold, whether every hash holds, and what is missing. It needs no home. */
export async function inspect(car: CarInput | readonly CarInput[], options: InspectOptions = {}): Promise<Inspection> {
  return (await import('./read/extract/inspect.ts')).inspectCars(car, options).catch(rethrow)
}

/** Checks a chain of receipts in a CAR, with no network and no home. Throws, with the reason, unless all of it holds. */
export async function verifyReceipts(car: CarInput, options: VerifyReceiptsOptions): Promise<VerifiedChain> {
  return (await import('./features/receipts/verify-car.ts')).verifyCar(car, options).catch(rethrow)
}

/** Checks the artifact files in a git archive's working tree. What is wrong with them is in `problems`. */
export async function validateArchive(options: ValidateArchiveOptions = {}): Promise<ArchiveResult> {
  return (await import('./features/archive/validate.ts')).validateArchive(options).catch(rethrow)
}

/** Every version of every artifact file in a git archive's history. */
export async function readArchiveHistory(options: ArchiveOptions = {}): Promise<ArchiveResult> {
  return (await (await import('./features/archive/history.ts')).readHistory(options).catch(rethrow)).result
}

/** Replaces the ledger with a backup. No other process may have it open. */
export async function restore(file: string, options: PinnerOptions & RestoreOptions = {}): Promise<RestoreResult> {
  return (await import('./pinner.ts')).restore(file, options).catch(rethrow)
}

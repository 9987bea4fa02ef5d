export type { StoreConfig } from './settings.ts'
export type { CarTotal, Eviction, GcOptions, GcResult, KeptReason, StoreUsage } from './types.ts'

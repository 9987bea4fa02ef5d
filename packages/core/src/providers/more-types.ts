import type { ProviderType } from './provider-type.ts'

export type MoreProviderConfig = never

export const moreTypes: Record<string, ProviderType> = {}

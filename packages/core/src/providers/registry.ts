import type { JsonSchema } from '../json-schema.ts'
import type { Provider } from './provider.ts'

export type ProviderConfig = { type: string }

/** For each type: the schema of its configuration, and which keys are secrets. */
export declare const providerTypes: Record<string, { summary: string; schema: JsonSchema; secrets: string[] }>

/** Loads the adapter on use, and contacts nobody. */
export declare function createProvider(name: string, config: ProviderConfig): Promise<Provider>

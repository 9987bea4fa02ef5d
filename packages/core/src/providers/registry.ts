import { CarpinError } from '../errors.ts'
import { parseDuration, parseSize, sizeSchema } from '../units.ts'
import type {
  CommonProviderConfig,
  KuboConfig,
  PinataConfig,
  PinionConfig,
  StorjConfig,
  Web3StorageConfig,
} from './config.ts'
import { type MoreProviderConfig, moreTypes } from './more-types.ts'
import type { Provider, ProviderLimits } from './provider.ts'
import { defineType, type ProviderPlace, type ProviderType, textSchema } from './provider-type.ts'

export type ProviderConfig =
  KuboConfig | PinataConfig | PinionConfig | StorjConfig | Web3StorageConfig | MoreProviderConfig

export const providerTypes: Record<string, ProviderType> = {
  pinata: defineType('pinata', {
    summary: 'Pinata (uploading a CAR needs a paid plan)',
    keys: {
      token: textSchema('the JWT of a Pinata API key'),
      gatewayToken: textSchema('the access token of a dedicated gateway'),
      group: textSchema('the id of the group that uploads go in'),
      partSize: sizeSchema,
    },
    required: ['token'],
    secrets: ['token', 'gatewayToken'],
    create: async (name, config: PinataConfig) => (await import('./pinata/pinata.ts')).createPinata(name, config),
  }),
  storj: defineType('storj', {
    summary: "Storj's IPFS pinning proxy (for Storj's lasting storage, use the type s3)",
    keys: { username: textSchema('the user name of the account'), password: textSchema('the password of the account') },
    required: ['username', 'password'],
    secrets: ['password'],
    create: async (name, config: StorjConfig) => (await import('./storj.ts')).createStorj(name, config),
  }),
  web3storage: defineType('web3storage', {
    summary: 'A service with the token API of web3.storage (the hosted one takes no more uploads)',
    keys: { token: textSchema('an API token'), partSize: sizeSchema },
    required: ['token'],
    secrets: ['token'],
    create: async (name, config: Web3StorageConfig) =>
      (await import('./web3storage.ts')).createWeb3Storage(name, config),
  }),
  pinion: defineType('pinion', {
    summary: 'Pinion',
    keys: { token: textSchema('a Pinion API token') },
    required: ['token'],
    secrets: ['token'],
    create: async (name, config: PinionConfig) => (await import('./pinion.ts')).createPinion(name, config),
  }),
  kubo: defineType('kubo', {
    summary: 'A Kubo node, through its RPC API',
    keys: {
      token: textSchema('a bearer token, if the RPC API asks for one'),
      username: textSchema('a user name, if the RPC API asks for basic authentication'),
      password: textSchema('the password that goes with username'),
    },
    secrets: ['token', 'password'],
    create: async (name, config: KuboConfig) => (await import('./kubo/kubo.ts')).createKubo(name, config),
  }),
  ...moreTypes,
}

function withOverrides(
  limits: ProviderLimits | undefined,
  { limits: given = {} }: CommonProviderConfig,
): ProviderLimits {
  const merged = { ...limits }
  if (given.maxCarSize !== undefined) merged.maxCarSize = parseSize(given.maxCarSize) || undefined
  if (given.maxBlockSize !== undefined) merged.maxBlockSize = parseSize(given.maxBlockSize) || undefined
  if (given.expiresAfter !== undefined) merged.expiresAfterMs = parseDuration(given.expiresAfter) || undefined
  if (given.rate) merged.rate = { requests: given.rate.requests, perMs: parseDuration(given.rate.per) }
  if (given.concurrency) merged.concurrency = given.concurrency
  return merged
}

/** Loads the adapter on use, and contacts nobody. */
export async function createProvider(
  name: string,
  config: ProviderConfig,
  place: ProviderPlace = {},
): Promise<Provider> {
  const type = Object.hasOwn(providerTypes, config.type) ? providerTypes[config.type] : undefined
  if (!type) {
    throw new CarpinError('invalid_config', `Provider ${name} has the unknown type ${JSON.stringify(config.type)}`, {
      hint: `The types are ${Object.keys(providerTypes).join(', ')}.`,
    })
  }
  const missing = (type.schema.required as string[]).find((key) => !Reflect.get(config, key))
  if (missing) {
    throw new CarpinError('invalid_config', `Provider ${name} has no ${missing}`, {
      hint: `Set providers.${name}.${missing}. If it comes from a variable, check that the variable is set.`,
    })
  }
  const provider = await type.create(name, config as never, place)
  const common: CommonProviderConfig = config
  return {
    ...provider,
    type: config.type,
    limits: withOverrides(provider.limits, common),
    gateway: common.gateway ? { ...provider.gateway, url: common.gateway } : provider.gateway,
  }
}

import { CarpinError } from '../util/errors.ts'
import { resolvePath } from './locate.ts'
import type { Config, Environment, LoadConfigOptions } from './types.ts'

const flags = new Map(Object.entries({ true: true, 1: true, false: false, 0: false }))

/** The settings that each variable stands for. They beat the file's. */
const variables: Record<string, (text: string, cwd: string) => Config> = {
  CARPIN_PROFILE: (text) => ({ profile: text as Config['profile'] }),
  CARPIN_GATEWAYS: (text) => ({ gateways: text.split(/[\s,]+/).filter(Boolean) }),
  CARPIN_ROUTERS: (text) => ({ routers: text.split(/[\s,]+/).filter(Boolean) }),
  CARPIN_INDEXERS: (text) => ({ indexers: text.split(/[\s,]+/).filter(Boolean) }),
  CARPIN_MAKE_KEYS: (text) => ({ makeKeys: flags.get(text.toLowerCase()) ?? (text as never) }),
  CARPIN_DATABASE_URL: (databaseUrl) => ({ databaseUrl }),
  CARPIN_STORE: (text, cwd) => ({ store: { url: resolvePath(cwd, text) } }),
  CARPIN_STORE_LIMIT: (limit) => ({ store: { limit } }),
  CARPIN_SERVICE_KEY: (key) => ({ service: { key } }),
}

/** An empty variable counts as unset. */
const read = (env: Environment, name: string): string | undefined => env[name]?.trim() || undefined

function providersFrom(env: Environment): Config['providers'] {
  const [pinata, pinion] = [read(env, 'PINATA_JWT'), read(env, 'PINION_TOKEN')]
  return {
    ...(pinata && { pinata: { type: 'pinata', token: pinata } }),
    ...(pinion && { pinion: { type: 'pinion', token: pinion } }),
  }
}

/** These are often set for other programs, so they only fill gaps, and two sets of credentials are never mixed. */
function withAwsVariables(store: NonNullable<Config['store']>, env: Environment): Config['store'] {
  const credentials = {
    accessKeyId: read(env, 'AWS_ACCESS_KEY_ID'),
    secretAccessKey: read(env, 'AWS_SECRET_ACCESS_KEY'),
    sessionToken: read(env, 'AWS_SESSION_TOKEN'),
  }
  return {
    endpoint: read(env, 'AWS_ENDPOINT_URL_S3') ?? read(env, 'AWS_ENDPOINT_URL'),
    region: read(env, 'AWS_REGION') ?? read(env, 'AWS_DEFAULT_REGION'),
    ...(store.accessKeyId ? {} : credentials),
    ...store,
  }
}

async function check(settings: Config, variable: string): Promise<void> {
  const slip = (await import('./check-options.ts')).slipIn(settings)
  if (slip) throw new CarpinError('invalid_config', `The variable ${variable} ${slip.message}`, { hint: slip.hint })
}

export async function applyVariables(
  fromFile: Config,
  { env = process.env, cwd = process.cwd() }: LoadConfigOptions,
): Promise<Config> {
  const config: Config = { ...fromFile }
  for (const [variable, settingsFor] of Object.entries(variables)) {
    const text = read(env, variable)
    if (!text) continue
    const settings = settingsFor(text, cwd)
    await check(settings, variable)
    if (settings.store) config.store = { ...config.store, ...settings.store }
    else if (settings.service) config.service = { ...config.service, ...settings.service }
    else Object.assign(config, settings)
  }
  if (config.store?.url?.startsWith('s3://')) config.store = withAwsVariables(config.store, env)
  if (Object.keys(config.providers ?? {}).length === 0) config.providers = providersFrom(env)
  return config
}

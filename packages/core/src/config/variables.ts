import { CarpinError } from '../errors.ts'
import { resolvePath } from './locate.ts'
import type { Config, Environment, LoadConfigOptions } from './types.ts'

/** The variable that beats each top-level key of the file. */
const variables = {
  profile: 'CARPIN_PROFILE',
  gateways: 'CARPIN_GATEWAYS',
  databaseUrl: 'CARPIN_DATABASE_URL',
  store: 'CARPIN_STORE',
  storeLimit: 'CARPIN_STORE_LIMIT',
} as const

function providersFrom(env: Environment): Config['providers'] {
  const [pinata, pinion] = [env.PINATA_JWT?.trim(), env.PINION_TOKEN?.trim()]
  return {
    ...(pinata && { pinata: { type: 'pinata', token: pinata } }),
    ...(pinion && { pinion: { type: 'pinion', token: pinion } }),
  }
}

async function check(key: string, value: unknown, variable: string): Promise<void> {
  const { slipIn } = await import('./check-options.ts')
  const slip = slipIn({ [key]: value })
  if (slip) throw new CarpinError('invalid_config', `The variable ${variable} ${slip.message}`, { hint: slip.hint })
}

/** An empty variable counts as unset. */
export async function applyVariables(
  fromFile: Config,
  { env = process.env, cwd = process.cwd() }: LoadConfigOptions,
): Promise<Config> {
  const config: Config = { ...fromFile }
  for (const [key, variable] of Object.entries(variables)) {
    const text = env[variable]?.trim()
    if (!text) continue
    const value =
      key === 'gateways' ? text.split(/[\s,]+/).filter(Boolean) : key === 'store' ? resolvePath(cwd, text) : text
    await check(key, value, variable)
    Object.assign(config, { [key]: value })
  }
  if (Object.keys(config.providers ?? {}).length === 0) config.providers = providersFrom(env)
  return config
}

import { startCluster } from './cluster.js'
import { startFula } from './fula.js'
import { startKuboProxy } from './kubo.js'
import { startLighthouse } from './lighthouse.js'
import { startPinata } from './pinata.js'
import { startPinion } from './pinion.js'
import { startPsa } from './psa.js'
import { startStorj } from './storj.js'
import { startWeb3Storage } from './web3storage.js'

const doubles = {
  pinata: startPinata,
  storj: startStorj,
  web3storage: startWeb3Storage,
  pinion: startPinion,
  lighthouse: startLighthouse,
  fula: startFula,
  kubo: startKuboProxy,
  cluster: startCluster,
  psa: startPsa,
  // These look for MinIO or load Storacha's packages, which most tests can do without.
  s3: async () => (await import('./s3.js')).startS3(),
  filebase: async (kubo) => (await import('./filebase.js')).startFilebase(kubo),
  storacha: async () => (await import('./storacha.js')).startStoracha(),
}

/**
 * Starts a stand-in for a provider, on loopback, that stores into `kubo` (from `startKubo`; doubles may share one).
 * Its `config` is ready for `createPinner` or a configuration file. For the rest see server.js and account.js.
 */
export const startDouble = (type, kubo, options) => doubles[type](kubo, options)

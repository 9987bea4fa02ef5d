import { chromium } from 'playwright-core'
import { findProgram } from './programs.js'

export const chromiumBin = findProgram('chromium')

/** A name for loopback whose pages are not secure contexts, as on a LAN. No other name resolves. */
export const lanHost = 'lan.test'

const args = [
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-proxy-server',
  `--host-resolver-rules=MAP ${lanHost} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
]

export const launchChromium = () => chromium.launch({ executablePath: chromiumBin, args, timeout: 0 })

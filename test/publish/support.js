import { generateKeyPairSync } from 'node:crypto'
import { onTestFinished } from 'vitest'

export const newKey = () => generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' })

export async function forTest(starting) {
  const double = await starting
  onTestFinished(() => double.stop())
  return double
}

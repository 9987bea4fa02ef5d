// A function, as AWS Lambda runs one, that pins each request's body. It writes only to the temporary folder, and leaves
// nothing there. Its providers come from variables such as PINATA_JWT, or from a carpin.yaml in its working folder.
//
//   esbuild examples/function.js --bundle --platform=node --external:libsql --outfile=out/function.cjs
//   npm install --prefix out libsql@0.5.29
//   node -e "require('./out/function.cjs').handler({ body: 'hello' }).then(console.log)"
import { mkdirSync, rmSync } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createPinner, loadConfig } from 'carpin'

// A process that ran out of time or memory could not clean up, and the next one gets the same disk.
const homes = join(tmpdir(), 'carpin-function')
rmSync(homes, { recursive: true, force: true })
mkdirSync(homes)

async function pinIn(home, bytes) {
  const pinner = await createPinner(await loadConfig({ home }))
  try {
    // Nothing runs after the answer, so this waits for the providers.
    return await pinner.pin(bytes)
  } finally {
    await pinner.close()
  }
}

export async function handler({ body, isBase64Encoded }) {
  const bytes = Buffer.from(body ?? '', isBase64Encoded ? 'base64' : 'utf8')
  const home = await mkdtemp(join(homes, 'home-'))
  const { cid, state, copies } = await pinIn(home, bytes).finally(() => rm(home, { recursive: true }))
  // The home's copy has gone, so only those at providers count.
  if (state === 'pinned' && copies.length > 0) return { statusCode: 200, body: JSON.stringify({ cid }) }
  console.error(copies.map(({ provider, error }) => `${provider}: ${error}`).join('\n') || 'There is no provider')
  return { statusCode: 502, body: JSON.stringify({ error: 'It could not be pinned' }) }
}

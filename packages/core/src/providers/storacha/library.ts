import { CarpinError, systemCode } from '../../util/errors.ts'

async function importAll() {
  const [{ create }, signer, proof, { StoreMemory }, { uploadServiceConnection }] = await Promise.all([
    import('@storacha/client'),
    import('@storacha/client/principal/ed25519'),
    import('@storacha/client/proof'),
    import('@storacha/client/stores/memory'),
    import('@storacha/client/service'),
  ])
  return { create, parseKey: signer.parse, parseProof: proof.parse, StoreMemory, connect: uploadServiceConnection }
}

export type Library = Awaited<ReturnType<typeof importAll>>

/** `@storacha/client` is large, and so an optional peer. */
export async function loadLibrary(name: string): Promise<Library> {
  try {
    return await importAll()
  } catch (error) {
    if (!/^ERR_(MODULE_NOT_FOUND|PACKAGE_PATH_NOT_EXPORTED)$/.test(systemCode(error) ?? '')) throw error
    throw new CarpinError('invalid_config', `Provider ${name} needs the package @storacha/client`, {
      hint: 'Install it beside carpin: npm install @storacha/client@2',
      cause: error,
    })
  }
}

// A service with the Pinning Service API and nothing else, as the spec has it.
import { asDouble, checkAuthorization, createAccount } from './account.js'
import { refuseBySpec, servePins } from './pinning-service.js'
import { startServer } from './server.js'

export async function startPsa(kubo, { token = 'psa-secret-token', maxPage, delegates } = {}) {
  const account = createAccount(kubo)
  const server = await startServer({
    isUpload: ({ method }) => method === 'POST',
    refuse: refuseBySpec,
    handle(request) {
      checkAuthorization(request, `Bearer ${token}`)
      return servePins(account, request, { maxPage, delegates })
    },
  })
  return asDouble(server, account, { type: 'psa', token })
}

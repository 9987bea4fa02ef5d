import { CarpinError, type ErrorCode } from '../../util/errors.ts'
import type { HttpResponse } from '../http.ts'
import { parseXml, textOf } from './xml.ts'

const checkKeys = 'Check the access key, its secret and any session token.'
const checkRegion = 'Check the region and the URL.'
const makeRoom = 'Free some space there or raise the quota, then run the command again.'

/** Where S3's own code says more than the status does. */
const known: Record<string, { code: ErrorCode; hint?: string; retryable?: true }> = {
  InvalidAccessKeyId: { code: 'unauthorized', hint: checkKeys },
  SignatureDoesNotMatch: { code: 'unauthorized', hint: checkKeys },
  InvalidToken: { code: 'unauthorized', hint: checkKeys },
  InvalidTokenId: { code: 'unauthorized', hint: checkKeys },
  ExpiredToken: { code: 'unauthorized', hint: 'Get a new session token.' },
  RequestTimeTooSkewed: { code: 'unauthorized', hint: "Set this machine's clock." },
  NoSuchBucket: { code: 'invalid_config', hint: 'Create the bucket, or correct its name.' },
  PermanentRedirect: { code: 'invalid_config', hint: checkRegion },
  AuthorizationHeaderMalformed: { code: 'invalid_config', hint: checkRegion },
  InvalidObjectState: { code: 'unsupported', hint: 'Restore the object from its archive storage class first.' },
  EntityTooLarge: { code: 'limit_exceeded' },
  XMinioStorageFull: { code: 'quota_exceeded', hint: makeRoom },
  // Storj's, all under a 403.
  StorageLimitExceeded: { code: 'quota_exceeded', hint: makeRoom },
  SegmentsLimitExceeded: { code: 'quota_exceeded', hint: `${makeRoom} A larger partSize uses fewer segments.` },
  BandwidthLimitExceeded: {
    code: 'quota_exceeded',
    hint: "Raise the project's download limit, or wait for next month.",
  },
  SlowDown: { code: 'rate_limited', retryable: true },
  RequestTimeout: { code: 'timeout', retryable: true },
  InternalError: { code: 'remote_error', retryable: true },
  OperationAborted: { code: 'busy', retryable: true },
  // The bytes were damaged on the way.
  BadDigest: { code: 'remote_error', retryable: true },
  XAmzContentSHA256Mismatch: { code: 'remote_error', retryable: true },
  IncompleteBody: { code: 'remote_error', retryable: true },
}

export const errorCodeIn = (body: string): string | undefined => textOf(parseXml(body, 'Error'), 'Code')

/** The error in an answer, which may have come under a 200. */
export function s3Error(response: HttpResponse, body: string, bucket: string): CarpinError {
  const general = response.errorFrom(body)
  const s3Code = errorCodeIn(body) ?? ''
  const specific = Object.hasOwn(known, s3Code) ? known[s3Code] : undefined
  // Only "NoSuchKey" and its like mean that a thing is gone: a bare 404 may be a proxy's.
  const code = specific?.code ?? (general.code === 'not_found' && !s3Code ? 'remote_error' : general.code)
  const retryable = specific
    ? specific.retryable === true
    : general.retryable || (response.ok && code === 'remote_error')
  const detail = [response.excerpt(s3Code), `bucket ${bucket}`].filter(Boolean).join(', ')
  return new CarpinError(code, `${general.message} (${detail})`, {
    hint: specific?.hint ?? general.hint,
    retryable,
    retryAfterMs: retryable ? general.retryAfterMs : undefined,
  })
}

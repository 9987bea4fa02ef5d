import { type JsonSchema, objectSchema } from '../util/json-schema.ts'
import { type Size, sizeSchema } from '../util/units.ts'

export interface StoreConfig {
  /** A folder, or `s3://bucket/prefix`. `store` in the home by default. */
  url?: string | undefined
  /** A size, or a share such as "85%" (the default) of the disk space that is free or already the store's. */
  limit?: Size | undefined
  /** With `false`, each CAR is evicted as soon as it has a confirmed copy. */
  keep?: boolean | undefined
  /** Providers where nobody else removes pins, so that a CAR may be evicted on a copy that was there before. */
  relyOn?: string[] | undefined
  /** The S3 service's URL. Amazon's by default. */
  endpoint?: string | undefined
  region?: string | undefined
  accessKeyId?: string | undefined
  secretAccessKey?: string | undefined
  sessionToken?: string | undefined
  /** Allows an `http://` endpoint beyond this machine. */
  allowInsecure?: boolean | undefined
}

export interface StoreSettings {
  store?: StoreConfig | undefined
}

const text = (description: string): JsonSchema => ({ type: 'string', minLength: 1, description })

/** The schema of each top-level key above. */
export const storeSettingsSchema: Record<string, JsonSchema> = {
  store: {
    ...objectSchema({
      url: { ...text('a folder, or s3://bucket/prefix'), format: 'path' },
      limit: {
        ...sizeSchema,
        pattern: `${sizeSchema.pattern}|^(100|\\d{1,2}(\\.\\d+)?) ?%$`,
        description: 'a size such as 500GB, or a share of the disk such as 85%',
      },
      keep: { type: 'boolean', description: 'false to evict each CAR as soon as it has a confirmed copy' },
      relyOn: {
        type: 'array',
        items: text("a provider's name"),
        description: 'a list of providers where nobody else removes pins',
      },
      endpoint: { type: 'string', pattern: '^https?://', description: 'an http(s) URL' },
      region: text('the S3 region, such as us-east-1'),
      accessKeyId: text('the S3 access key'),
      secretAccessKey: text('the S3 secret key'),
      sessionToken: text('the session token of temporary S3 credentials'),
      allowInsecure: { type: 'boolean', description: 'true to allow an http:// endpoint beyond this machine' },
    }),
    description: 'where CARs are kept, and how many',
  },
}

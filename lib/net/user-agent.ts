import { packageName, packageVersion } from '../core/package.ts'

/** Sent with every request: the CDNs in front of public nodes refuse some default agents. */
export const userAgent = `${packageName}/${packageVersion}`

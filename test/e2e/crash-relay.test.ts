import { testCrashes } from '../support/crash.ts'

testCrashes('relay')

// Makes a test's scratch HOME the login home of its user, unless AWP_TEST_LOGIN_HOME names another.
const os = require('node:os')

const login = process.env.AWP_TEST_LOGIN_HOME
const { userInfo } = os
os.userInfo = () => ({ ...userInfo(), homedir: login ?? process.env.HOME })
require('node:module').syncBuiltinESMExports()

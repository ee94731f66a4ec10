// Installs Wine and Windows' build of Node, where apt and micromamba are at hand. Without them the tests for Windows are skipped.
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'

const FOLDER = 'node_modules/.cache/windows-node'
const run = (command, ...args) => spawnSync(command, args, { stdio: 'ignore' }).status === 0

const hasWine = () => run('wine', '--version')
if (!hasWine() && process.getuid?.() === 0 && run('apt-get', 'update'))
  run('apt-get', 'install', '-y', '--no-install-recommends', 'wine', 'wine64')
if (hasWine() && !fs.existsSync(`${FOLDER}/node.exe`))
  run(
    'micromamba',
    'create',
    '-y',
    '-p',
    `${process.cwd()}/${FOLDER}`,
    '--platform',
    'win-64',
    '-c',
    'conda-forge',
    'nodejs=22',
  )
if (!hasWine() || !fs.existsSync(`${FOLDER}/node.exe`))
  console.warn('The tests for Windows will be skipped: they need Wine, and micromamba to get Node for Windows.')

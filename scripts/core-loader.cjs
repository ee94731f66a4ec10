// Stands in dist/node for the chunk that every test file loads, and runs that from bytecode that has been made before:
// by an earlier process, or for an earlier file in Jest. Compiling it takes longer than all that it then does. Node's own
// compile cache is not used, since it would take in the user's modules too.
const vm = require('node:vm')

const CHUNK = `${__dirname}/CHUNK_NAME`
const nodeRealm = vm.runInThisContext('globalThis')
const { process } = nodeRealm

/** A missing entry, a read-only folder or a zipped package only costs time. */
function attempt(work) {
  try {
    return work()
  } catch {
    return undefined
  }
}

/** The object by which `node:vm` knows the sandbox that we are in. It is the receiver of the global object's getters. */
function sandbox() {
  const name = '__mockweaveSandbox'
  Object.defineProperty(globalThis, name, {
    configurable: true,
    get() {
      return [this]
    },
  })
  const [receiver] = globalThis[name]
  delete globalThis[name]
  return vm.isContext(receiver) ? receiver : undefined
}

function compile() {
  // Past whatever a test has mocked.
  const [fs, { crc32 }] = ['node:fs', 'node:zlib'].map((name) => process.getBuiltinModule(name))
  const home = /^(.*?[\\/]node_modules)[\\/].*dist[\\/]node$/.exec(__dirname)[1]
  const source = fs.readFileSync(CHUNK)
  // V8 checks its own version and flags, but neither the source nor the bytecode. Stack traces name the path at which the
  // bytecode was made, and we find a caller's folder by them.
  const sum = crc32(source, crc32(CHUNK))
  const folder = `${home}/.cache/mockweave`
  const path = `${folder}/bytecode-${process.version}-${process.arch}-${sum}`
  const entry = attempt(() => fs.readFileSync(path))
  const isWhole = entry?.length > 4 && entry.readUInt32BE() === crc32(entry.subarray(4), sum)
  // The build leaves nothing but ASCII in it.
  const wrapped = `(function (exports, require, module, __filename, __dirname) {${source.toString('latin1')}\n})`
  const script = new vm.Script(wrapped, { filename: CHUNK, cachedData: isWhole ? entry.subarray(4) : undefined })
  if (isWhole && !script.cachedDataRejected) return { script }

  const save = () => {
    const [bytecode, head] = [script.createCachedData(), Buffer.alloc(4)]
    head.writeUInt32BE(crc32(bytecode, sum))
    const draft = `${path}.${process.pid}-${process.hrtime.bigint()}`
    fs.mkdirSync(folder, { recursive: true })
    fs.writeFileSync(draft, Buffer.concat([head, bytecode]))
    fs.renameSync(draft, path)
  }
  return { script, save }
}

function run() {
  if (process.versions.bun || process.versions.deno || process.env.NODE_DISABLE_COMPILE_CACHE) return false
  const context = nodeRealm === globalThis ? undefined : attempt(sandbox)
  if (nodeRealm !== globalThis && !context) return false
  // Only the script is shared: anything else of ours would keep this sandbox alive.
  const key = Symbol.for(`mockweave ${CHUNK}`)
  const { script, save } = nodeRealm[key] ? { script: nodeRealm[key] } : (attempt(compile) ?? {})
  if (!script) return false
  if (context) Object.defineProperty(nodeRealm, key, { value: script })
  ;(context ? script.runInContext(context) : script.runInThisContext())(exports, require, module, CHUNK, __dirname)

  // As late as can be, so that it holds the functions that have run. A runner may kill its worker before `exit`.
  const saveOnce = () => {
    process.off('exit', saveOnce).off('mockweave:close', saveOnce)
    attempt(save)
  }
  if (save) process.on('exit', saveOnce).on('mockweave:close', saveOnce)
  return true
}

// After `jest.resetModules()`, a chunk that is loaded on demand asks for this one anew. A second copy would know neither
// the first one's classes of errors, nor how the numbers that it has read were spelled.
const COPY = Symbol.for(`mockweave exports of ${CHUNK}`)
if (globalThis[COPY]) module.exports = globalThis[COPY]
else {
  if (!run()) module.exports = require('./CHUNK_NAME')
  if (nodeRealm !== globalThis) Object.defineProperty(globalThis, COPY, { value: module.exports, configurable: true })
}

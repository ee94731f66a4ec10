import { mockweave } from 'mockweave/vite'
import { defineConfig } from 'vite'

export default defineConfig({ plugins: [mockweave()] })

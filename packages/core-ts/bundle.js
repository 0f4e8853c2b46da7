// Joins the compiled modules into a few files, since loading hundreds of them takes longer than a refit.
import { readdirSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

for (const name of readdirSync('dist')) if (name.startsWith('bundle-')) rmSync(`dist/${name}`);

await build({
  entryPoints: { 'bundle-index': 'dist/index.js', 'bundle-worker': 'dist/project/tasks.js' },
  chunkNames: 'bundle-[name]-[hash]',
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  external: ['h5wasm', 'piscina'],
  // The CommonJS libraries inside ask for Node's own modules by `require`.
  banner: { js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);" },
  logLevel: 'warning',
});

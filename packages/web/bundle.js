// The page's script and styles, with all that they need inside, so that no network is asked.
import { build } from 'esbuild';

await build({
  entryPoints: [
    { in: 'src/app/main.tsx', out: 'app' },
    { in: 'src/app/editors/code-editor.ts', out: 'editor' },
    { in: 'src/app/styles/index.css', out: 'app' },
  ],
  outdir: 'dist/app',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2023',
  logLevel: 'warning',
});

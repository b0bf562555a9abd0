import { copyFile, mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/**
 * Writes a sample's pages, bundle and nginx.conf to BUILD_DIR, with {{NAME}} and process.env.NAME filled in.
 * @param {string} source @param {Record<string, string>} settings
 */
export async function build(source, { SSO_ISSUER, CLIENT_ID, APP_NAME, PORT, BUILD_DIR }) {
  /** @type {Record<string, string>} */
  const values = { SSO_ISSUER, CLIENT_ID, APP_NAME, PORT };
  await mkdir(join(BUILD_DIR, 'web'), { recursive: true });
  await copyFile(join(source, '../style.css'), join(BUILD_DIR, 'web/style.css'));

  for (const file of await readdir(source, { recursive: true })) {
    if (/^(nginx\.conf|web.[\w-]+\.html)$/.test(file)) {
      const template = await readFile(join(source, file), 'utf8');
      await writeFile(join(BUILD_DIR, file), template.replace(/{{([A-Z_]+)}}/g, (_, name) => values[name]));
    } else if (/^web.app\.jsx?$/.test(file)) {
      const esbuild = await import('esbuild'); // Late, as it may only just have been installed.
      await esbuild.build({
        entryPoints: [join(source, file)],
        outfile: join(BUILD_DIR, 'web/app.js'),
        bundle: true,
        format: 'esm',
        jsx: 'automatic',
        alias: { vue: 'vue/dist/vue.esm-browser.prod.js' },
        absWorkingDir: source,
        define: { 'process.env.SSO_ISSUER': JSON.stringify(SSO_ISSUER), 'process.env.CLIENT_ID': JSON.stringify(CLIENT_ID) },
      });
      await esbuild.stop();
    }
  }
}

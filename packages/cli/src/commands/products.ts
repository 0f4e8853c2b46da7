import type { Command } from 'commander';
import { print } from '../text-table.ts';

export function addProducts(program: Command): void {
  program
    .command('products')
    .description('list what "export" can write')
    .action(async () => {
      const products = await (await import('@ermine-ams/core')).listProducts();
      const width = Math.max(...products.map(({ name }) => name.length));
      print(...products.map(({ name, about }) => `${name.padEnd(width)}  ${about}`));
    });
}

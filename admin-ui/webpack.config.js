import { join } from 'node:path';
import DependencyExtractionPlugin from '@wordpress/dependency-extraction-webpack-plugin';
import defaults from '@wordpress/scripts/config/webpack.config.js';

const here = import.meta.dirname;

export default {
  ...defaults,
  entry: {
    modal: join(here, 'modal/index.tsx'),
    settings: join(here, 'settings/index.ts'),
  },
  output: { ...defaults.output, path: join(here, '../dist/ui') },
  resolve: {
    ...defaults.resolve,
    alias: { 'react/jsx-runtime$': join(here, 'compat/jsx-runtime.ts') },
  },
  module: {
    // The package is "type": "module", which would make webpack demand extensions in Babel's own imports.
    rules: [...defaults.module.rules, { test: /\.m?js$/, resolve: { fullySpecified: false } }],
  },
  plugins: [
    ...defaults.plugins.filter((plugin) => !(plugin instanceof DependencyExtractionPlugin)),
    // WordPress before 6.6 has no react-jsx-runtime handle, and skips a script that depends on it.
    new DependencyExtractionPlugin({
      requestToExternal: (request) => (request === 'react/jsx-runtime' ? false : undefined),
    }),
  ],
};

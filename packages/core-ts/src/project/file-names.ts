/** What a project folder holds. */
export const RECIPE_FILE = 'ermine.yaml';
export const ION_FILE = 'ions.csv';
export const TABLES = { frag: 'frag.csv', hrFrag: 'frag-hr.csv', species: 'species.csv', families: 'families.csv' };
export const CACHE_FOLDER = '.ermine';

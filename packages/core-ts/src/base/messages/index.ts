/** What the command and the GUI need to show notices. It loads at once, and in a browser. */
export { assignmentsOf, cureToType, shellWord } from './cure.ts';
export { systemCause } from './ermine-error.ts';
export { foldNotices } from './folding.ts';
export { inWords, noticesOf, placedText } from './notice.ts';
export { titleOfKey } from './titles.ts';

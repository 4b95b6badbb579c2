// The sequence kernel's exports. ../exports.ts declares them for the host.
export { baseShare, isForeign, known, readLetters, writeIdentity } from "./letters";
export { addDeletionKeys, addWordKeys, keysEnd, startKeys } from "./keys";
export { countEdits, hold } from "./edits";

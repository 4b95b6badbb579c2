// What build_yaml.ts takes of the package.
export { parseDocument } from "npm:yaml@2.9.1";

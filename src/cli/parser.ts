// The argument parser. Its typings package adds inference and no behaviour, so only the types are loaded.
// @ts-types="npm:@commander-js/extra-typings@15.1.0"
export { Argument, Command, CommanderError, InvalidArgumentError, Option } from "npm:commander@15.1.0";
export type { CommandUnknownOpts } from "npm:@commander-js/extra-typings@15.1.0";

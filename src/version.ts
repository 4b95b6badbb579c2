/** The version of ttv. It must equal the version in package.json. */
export const VERSION = "1.3.0";

// Gathers the files that a table's rows name, each with the splits of those rows. Their paths are held in memory.
import type { Notice } from "../context.ts";
import { DataError } from "../errors.ts";
import { type Block, OddRowCounter } from "../formats/block.ts";
import { findColumns, type Schema } from "../formats/columns.ts";
import { fileInText } from "../keys/cells/file_cell.ts";
import { FileFinder } from "../keys/cells/file_finder.ts";
import { FilesNotFound } from "../keys/clusters/clusters.ts";
import { type FilePlaces, KeyReader } from "../keys/key_reader.ts";
import { shellFlag } from "../shell.ts";
import type { Routes } from "../strategies/setup/routes.ts";
import { plural, quoted } from "../text.ts";
import { FILES_HINT } from "./file_columns.ts";

interface FileColumn {
  name: string;
  reader: KeyReader;
  finder: FileFinder;
}

export class NamedFiles {
  /** By full path, in the order of the rows. A file of rows that are left out has no split. */
  readonly splitsOf: Map<string, number[]> = new Map();
  readonly #columns: FileColumn[];
  readonly #routes: Routes;
  readonly #missing = new OddRowCounter();

  constructor(names: string[], schema: Schema, places: FilePlaces, routes: Routes) {
    this.#routes = routes;
    this.#columns = names.map((name) => ({
      name,
      reader: new KeyReader(findColumns([name], schema, "--place"), schema),
      finder: new FileFinder(places, name),
    }));
  }

  #fileAt(block: Block, row: number, { reader, finder }: FileColumn): string | undefined {
    const cell = reader.texts(block).empty[row] ? undefined : fileInText(reader.wholeText(block, row));
    // A cell that holds the bytes of its file takes them along by itself.
    if (typeof cell !== "string") return undefined;
    const [path, other] = finder.find(cell);
    if (other) {
      throw new DataError(`${block.locate(row)}: ${quoted(cell)} may be ${path} or ${other}`, FILES_HINT);
    }
    if (path) return path;
    this.#missing.where ||= `${quoted(cell)} (${block.locate(row)})`;
    this.#missing.count++;
  }

  see(block: Block, lots: Uint16Array): void {
    const { layers, names } = this.#routes;
    for (let row = 0; row < block.rows; row++) {
      const own = layers.map((layer) => layer[lots[row]]).filter((split) => split < names.length);
      for (const column of this.#columns) {
        const path = this.#fileAt(block, row, column);
        if (path) this.splitsOf.set(path, [...new Set([...this.splitsOf.get(path) ?? [], ...own])]);
      }
    }
  }

  checkAnyFound(): void {
    if (this.splitsOf.size || !this.#missing.count) return;
    throw new FilesNotFound(
      `none of the files that the rows name was found, such as ${this.#missing.where}`,
      FILES_HINT,
    );
  }

  /** The splits of one layer must not overlap. Those of two are different folds. */
  #sharedFiles(): string[] {
    const rivals = this.#routes.layers.map((layer) => new Set(layer));
    const isShared = (splits: number[]): boolean =>
      rivals.some((layer) => splits.filter((split) => layer.has(split)).length > 1);
    return [...this.splitsOf.keys()].filter((path) => isShared(this.splitsOf.get(path)!));
  }

  notices(): Notice[] {
    const notices: Notice[] = [];
    const { count, where } = this.#missing;
    if (count) {
      const message = `${
        plural(count, "cell names", "cells name")
      } a file that was not found, such as ${where}`;
      notices.push({ level: "warning", message, hint: FILES_HINT });
    }
    const shared = this.#sharedFiles();
    if (shared.length) {
      const names = this.#columns.map(({ name }) => name);
      notices.push({
        level: "warning",
        message: `${plural(shared.length, "file is", "files are")} named by rows of several splits, ` +
          `and placed in each, such as ${shared[0]}`,
        hint: `to keep the rows of a file together, pass ${
          shellFlag(names.length > 1 ? "--link" : "--group", names.join())
        }`,
      });
    }
    return notices;
  }
}

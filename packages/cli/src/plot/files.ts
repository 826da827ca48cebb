// The files that commands write: plots and tables.
import { accessSync, closeSync, constants, existsSync, openSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { InvalidArgumentError, Option } from "commander";
import { fileError } from "../input/text.js";
import type { Figure } from "./figure.js";

/** Rows are written once this many cells are waiting. */
const BUFFERED_CELLS = 20_000;
const NUMBER = /^[+-]?(\d+\.?\d*(e[+-]?\d+)?|Infinity)$/i;

export function plotOption(description: string): Option {
  return new Option("--plot <file.svg>", description).argParser((file) => {
    if (!/\.svg$/i.test(file))
      throw new InvalidArgumentError("Plots are SVG: end the name in .svg.");
    // The plot is written last, and a long run should not be lost to a mistyped folder.
    writing(file, () => accessSync(existsSync(file) ? file : dirname(file), constants.W_OK));
    return file;
  });
}

function writing<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw fileError(error, file);
  }
}

export async function writePlot(file: string, figure: Figure): Promise<void> {
  const { renderFigure } = await import("./render.js");
  const svg = renderFigure(figure);
  writing(file, () => writeFileSync(file, svg));
}

export interface CsvFile {
  write(row: readonly (string | number)[]): void;
  close(): void;
}

/** A CSV file of any length. It is not touched before the first row, or `close`. */
export async function csvFile(file: string, header: readonly string[]): Promise<CsvFile> {
  const { stringify } = await import("csv-stringify/sync");
  // A spreadsheet would run text that starts like a formula. Signed numbers must stay numbers.
  const string = (cell: string): string =>
    /^[=+\-@\t\r]/.test(cell) && !NUMBER.test(cell) ? `'${cell}` : cell;
  const waiting: (readonly (string | number)[])[] = [header];
  let descriptor: number | undefined;
  const flush = (): number =>
    writing(file, () => {
      descriptor ??= openSync(file, "w");
      writeFileSync(descriptor, stringify(waiting.splice(0), { cast: { string } }));
      return descriptor;
    });
  return {
    write(row) {
      if (waiting.push(row) * header.length >= BUFFERED_CELLS || descriptor === undefined) flush();
    },
    close: () => closeSync(flush()),
  };
}

import { EncloseError } from "@enclose/core";
import { type DecimalMark, readEntry } from "./numeral.js";
import type { Row } from "./table.js";
import { quoted } from "./text.js";

interface Sighting {
  readonly cell: string;
  readonly line: number;
}

function ambiguous({ cell, line }: Sighting, why: string): EncloseError {
  const advice = "give --decimal point or --decimal comma";
  return new EncloseError("ambiguous", `${quoted(cell)} ${why}; ${advice}`, { line });
}

/**
 * The decimal mark that the cells show. A cell such as `1,234` shows nothing, and is read as a
 * decimal only if other cells settle the mark. `1.234` alone is taken with a point, except between
 * semicolons, which is how spreadsheets with a decimal comma save.
 */
export function decimalMarkOf(rows: readonly Row[], semicolons: boolean): DecimalMark {
  const sure: Partial<Record<DecimalMark, Sighting>> = {};
  const open: Partial<Record<DecimalMark, Sighting>> = {};
  let grouped = false;
  for (const { cells, line } of rows) {
    for (const cell of cells) {
      const [point, comma] = [cell.includes("."), cell.includes(",")];
      if (!comma && (!point || sure.point)) continue;
      const [byPoint, byComma] = [readEntry(cell, "point"), readEntry(cell, "comma")];
      // Such as 1,234 or 1.234+5i: a thousand and something under one mark, a fraction under the other.
      if (byPoint && byComma && JSON.stringify(byPoint) !== JSON.stringify(byComma)) {
        open[comma ? "comma" : "point"] ??= { cell, line };
      }
      if (!byPoint === !byComma) continue;
      sure[byPoint ? "point" : "comma"] ??= { cell, line };
      grouped ||= point && comma && !/^[[(]/.test(cell);
    }
  }
  if (sure.point && sure.comma) {
    const { cell, line } = sure.point;
    throw new EncloseError(
      "ambiguous",
      `${quoted(sure.comma.cell)} has a decimal comma, but ${quoted(cell)} on line ${line} has a point; use one mark`,
      { line: sure.comma.line },
    );
  }
  const mark = sure.comma ? "comma" : "point";
  // The other mark may group thousands, but only a cell that has both proves that it does.
  const doubt = sure.comma ? open.point : (open.comma ?? (semicolons && !sure.point && open.point));
  if (doubt && !grouped) throw ambiguous(doubt, "could be a decimal or have grouped thousands");
  return mark;
}

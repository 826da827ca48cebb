// Reads the test vectors of ITF1788. It shares no parsing with the package.
import { readdirSync, readFileSync } from "node:fs";
import { exact } from "@enclose/oracle";

/** As in the C++ from which the vectors come, a decimal stands for its nearest double. */
function number(text) {
  const hex = /^([+-]?)0x([\da-f]*)\.?([\da-f]*)p([+-]?\d+)$/i.exec(text);
  if (!hex) return Number(text.replace(/infinity/i, "Infinity"));
  const size = exact(BigInt(`0x${hex[2]}${hex[3]}`)).mul(exact(2).pow(hex[4] - 4 * hex[3].length));
  return size.nearest() * (hex[1] === "-" ? -1 : 1);
}

function value(token) {
  if (token[0] === '"') return token.slice(1, -1);
  if (token[0] === "{")
    return token
      .slice(1, -1)
      .split(",")
      .map((item) => number(item.trim()));
  if (token === "true" || token === "false") return token === "true";
  if (token[0] !== "[")
    return /^([+-]?[\d.]|[+-]?infinity|NaN)/.test(token) ? number(token) : token;
  const [inside, suffix] = token.slice(1).split("]");
  const named = { nai: "NaN,NaN", empty: "infinity,-infinity", entire: "-infinity,infinity" };
  const [lo, hi = lo] = (named[inside.trim()] ?? inside)
    .split(",")
    .map((end) => number(end.trim()));
  const decoration = inside.trim() === "nai" ? "ill" : suffix.slice(1);
  return decoration ? { lo, hi, decoration } : { lo, hi };
}

const values = (text) => text.match(/"[^"]*"|\[[^\]]*\](_\w+)?|\{[^}]*\}|\S+/g).map(value);

export function readVectors(folder) {
  return readdirSync(folder)
    .filter((file) => file.endsWith(".itl"))
    .flatMap((file) => {
      const source = readFileSync(`${folder}/${file}`, "utf8").replace(
        /\/\*.*?\*\/|\/\/[^\n]*/gs,
        "",
      );
      const statements = source.split("\n").filter((line) => line.includes("="));
      return statements.map((line) => {
        const text = line.trim().replace(/\s+/g, " ");
        const [, name, args, results, signal] = /^(\S+) (.*?) ?= ?(.*?)(?: signal (\w+))? ?;$/.exec(
          text,
        );
        // Blanks inside a quoted literal matter.
        const operands = values(args[0] === '"' ? /".*"/.exec(line)[0] : args);
        return { text, name, operands, expected: values(results), signal };
      });
    });
}

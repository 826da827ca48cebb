// Options that several commands share, so that each means one thing everywhere.
import { InvalidArgumentError, Option } from "commander";

/** Reads an option's value as a number above zero. */
export function positiveNumber(text: string): number {
  const value = Number(text);
  if (!(value > 0 && value < Infinity)) throw new InvalidArgumentError("Give a number above 0.");
  return value;
}

/** A reader of whole numbers from `min` to `max`. */
export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = Number(text);
    if (!(/^\d+$/.test(text) && value >= min && value <= max)) {
      throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
    }
    return value;
  };
}

export function jsonOption(): Option {
  return new Option("--json", "print the result as JSON");
}

export function timeLimitOption(): Option {
  return new Option(
    "--time-limit <seconds>",
    "stop after this long, with what is proved so far",
  ).argParser(positiveNumber);
}

export function decimalOption(): Option {
  return new Option("--decimal <mark>", "the decimal mark, where a table leaves it open").choices([
    "point",
    "comma",
  ]);
}

import { contains } from "@enclose/optimize/search";

/**
 * Whether `parts` cover `whole`. Each part must come from halving `whole` again and again; they may
 * repeat or overlap.
 */
export function isCovered(whole: Float64Array, parts: readonly Float64Array[]): boolean {
  if (parts.some((part) => contains(part, whole))) return true;
  // Follow the cut that the most parts respect.
  let best = { at: -1, count: 0 };
  for (let at = 0; at < whole.length; at += 2) {
    const count = parts.filter(
      (part) => part[at] > whole[at] || part[at + 1] < whole[at + 1],
    ).length;
    if (count > best.count) best = { at, count };
  }
  const { at } = best;
  if (at < 0) return false;
  const cut = 0.5 * (whole[at] + whole[at + 1]);
  if (!(cut > whole[at] && cut < whole[at + 1])) return false;
  return (
    isCovered(
      whole.with(at + 1, cut),
      parts.filter((part) => part[at] < cut),
    ) &&
    isCovered(
      whole.with(at, cut),
      parts.filter((part) => part[at + 1] > cut),
    )
  );
}

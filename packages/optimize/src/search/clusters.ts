import { middle, overlaps, widenToHold } from "./boxes.js";

/** Boxes that touch, and their hull. */
export interface Cluster {
  readonly hull: Float64Array;
  readonly members: Float64Array[];
}

/** Orders boxes by their first variable that tells them apart. */
export function compareBoxes(a: Float64Array, b: Float64Array): number {
  for (let k = 0; k < a.length; k += 2) {
    if (a[k + 1] < b[k]) return -1;
    if (b[k + 1] < a[k]) return 1;
  }
  return 0;
}

/** One pass along variable `k`. Hulls that grow may meet others that the pass has left behind. */
function sweep(clusters: Cluster[], k: number): Cluster[] {
  clusters.sort((a, b) => a.hull[2 * k] - b.hull[2 * k] || 0);
  const merged: Cluster[] = [];
  let active: Cluster[] = [];
  for (const cluster of clusters) {
    const host = active.find(({ hull }) => overlaps(hull, cluster.hull));
    if (host) {
      widenToHold(host.hull, cluster.hull);
      for (const member of cluster.members) host.members.push(member);
    } else {
      active = active.filter(({ hull }) => hull[2 * k + 1] >= cluster.hull[2 * k]);
      active.push(cluster);
      merged.push(cluster);
    }
  }
  return merged;
}

/** The variable whose lower ends take the most distinct values, in a sample of the boxes. */
function mostVaried(boxes: readonly Float64Array[]): number {
  const step = Math.ceil(boxes.length / 256);
  const sample = boxes.filter((_, i) => i % step === 0);
  const counts = Array.from(
    { length: boxes[0].length / 2 },
    (_, k) => new Set(sample.map((box) => Math.fround(box[2 * k]))).size,
  );
  return counts.indexOf(Math.max(...counts));
}

/**
 * Groups boxes until the hulls are disjoint. Boxes also join if they are within `reach` of each
 * other, absolutely or relatively. The clusters come sorted.
 */
export function clusterBoxes(boxes: readonly Float64Array[], reach = 0): Cluster[] {
  if (boxes.length === 0) return [];
  const padded = (end: number, k: number): number =>
    Number.isFinite(end) ? end + (k % 2 ? 0.5 : -0.5) * reach * Math.max(1, Math.abs(end)) : end;
  let clusters: Cluster[] = boxes.map((box) => ({ hull: box.map(padded), members: [box] }));
  const k = mostVaried(boxes);
  for (let count = Infinity; clusters.length < count; ) {
    count = clusters.length;
    clusters = sweep(clusters, k);
  }
  for (const { hull, members } of clusters) {
    hull.set(members[0]);
    for (const member of members) widenToHold(hull, member);
  }
  return clusters.sort((a, b) => compareBoxes(a.hull, b.hull));
}

/**
 * At most `most` boxes that cover all those given. Past that number, each further box joins the
 * nearest of a few that are kept, so the memory does not grow with the count.
 */
export function coverBoxes(boxes: Iterable<Float64Array>, most: number): Float64Array[] {
  const cover: Float64Array[] = [];
  let turn = 0;
  for (const box of boxes) {
    if (cover.length < most) {
      cover.push(box.slice());
      continue;
    }
    let nearest = cover[0];
    let least = Infinity;
    for (let tries = 0; tries < 8; tries++) {
      const other = cover[turn++ % most];
      let distance = 0;
      for (let k = 0; k < box.length; k += 2) {
        distance += Math.abs(middle(box[k], box[k + 1]) - middle(other[k], other[k + 1]));
      }
      if (distance < least) {
        nearest = other;
        least = distance;
      }
    }
    widenToHold(nearest, box);
  }
  return cover;
}

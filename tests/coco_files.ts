// Small COCO data sets.
import { range } from "./helper.ts";

export const CLASSES = ["cat", "dog", 'naïve "bird"'];

/** Image i has i % 4 annotations, and the images and the annotations are each in an order of their own. */
export function cocoOf(count, { first = 0, nameOf = (i) => `${i}.jpg` } = {}) {
  const numbers = range(count).map((i) => first + i);
  const images = numbers.map((i) => ({
    id: 100 + i,
    file_name: nameOf(i),
    width: 32,
    height: 32,
    video_id: i % 7,
    date_captured: `2024-01-${10 + i % 13}`,
  }));
  const annotations = range(3).flatMap((k) =>
    numbers.filter((i) => i % 4 > k).map((i) => ({
      segmentation: [[1, 1, 9, 1, 9, 9 + k]],
      attributes: { image_id: -1, note: "]}\\" },
      image_id: 100 + i,
      category_id: 1 + (i + (k >> 1)) % 3,
      bbox: [1, 1, 8, 8 + k],
      area: 32,
      iscrowd: 0,
      id: 10 * i + k + 1,
    }))
  );
  const categories = CLASSES.map((name, i) => ({ id: i + 1, name }));
  return { info: { year: 2024 }, licenses: [{ id: 1 }], images: images.reverse(), annotations, categories };
}

/** Writes the JSON, and a file for each of its images that has its own path for content. */
export function writeCoco(folder, json, images, coco) {
  folder.write(json, JSON.stringify(coco));
  for (const { file_name } of coco.images) folder.write(`${images}/${file_name}`, `${images}/${file_name}`);
  return coco;
}

/** What a split that has these images must hold. */
export function shareOf(coco, keeps) {
  const images = coco.images.filter(keeps);
  const ids = new Set(images.map(({ id }) => id));
  return { ...coco, images, annotations: coco.annotations.filter(({ image_id }) => ids.has(image_id)) };
}

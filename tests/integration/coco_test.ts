// The splits of COCO data sets, as pycocotools and supervision load them.
import { cocoOf } from "../coco_files.ts";
import { assert, test } from "../helper.ts";
import { python } from "../python.ts";

/** Takes a JSON file and the folder of its images, and draws each image that the file lists. */
const DRAW = `
import json, os, sys
from PIL import Image
os.makedirs(sys.argv[2], exist_ok=True)
for image in json.load(open(sys.argv[1]))["images"]:
    Image.new("RGB", (32, 32), (image["id"], 0, 0)).save(f"{sys.argv[2]}/{image['file_name']}")
`.trim();

/** Takes pairs of a JSON file and its images. For each, it prints what both loaders see of every image. */
const LOAD = `
import contextlib, io, json, os, sys
import supervision
from pycocotools.coco import COCO

def load(path, folder):
    with contextlib.redirect_stdout(io.StringIO()):
        coco = COCO(path)
    dataset = supervision.DetectionDataset.from_coco(folder, path, force_masks=True)
    seen = {
        os.path.basename(name): {
            "colour": image[0, 0].tolist(),
            "boxes": found.xyxy.tolist(),
            "classes": [dataset.classes[number] for number in found.class_id],
        }
        for name, image, found in dataset
    }
    for image in coco.imgs.values():
        notes = coco.loadAnns(coco.getAnnIds(imgIds=[image["id"]]))
        areas = [int(coco.annToMask(note).sum()) for note in notes]
        seen[image["file_name"]].update(image=image, notes=notes, areas=areas, categories=coco.cats)
    return seen

print(json.dumps([load(*sys.argv[i : i + 2]) for i in range(1, len(sys.argv), 2)]))
`.trim();

const LAYOUTS = {
  "a file beside a folder of images": { json: "annotations.json", images: "images" },
  "a file among its images": { json: "train/_annotations.coco.json", images: "train" },
  "the official layout": { json: "annotations/instances_val2017.json", images: "val2017" },
  "a file alone": { json: "a.json", images: "images", isAlone: true },
};

for (const [layout, { json, images, isAlone }] of Object.entries(LAYOUTS)) {
  test(`pycocotools and supervision see in the splits what they see in the input: ${layout}`, async (folder) => {
    folder.write(`in/${json}`, JSON.stringify(cocoOf(24), null, 2));
    await python(folder, "-c", DRAW, `in/${json}`, `in/${images}`);
    await folder.ok(`split ${isAlone ? `in/${json}` : "in"} -p 75/25 --multilabel labels -s 1 -o out/`);
    const paths = ["train", "test"].flatMap((name) =>
      isAlone
        ? [`out/${name}/a.${name}.json`, `in/${images}`]
        : [`out/${name}/${json}`, `out/${name}/${images}`]
    );
    const [input, ...splits] = JSON.parse(
      await python(folder, "-c", LOAD, `in/${json}`, `in/${images}`, ...paths),
    );
    assert.deepEqual(splits.map((split) => Object.keys(split).length), [18, 6]);
    assert.deepEqual(Object.assign({}, ...splits), input);
    assert.equal(Object.values(input).flatMap(({ boxes }) => boxes).length, 36);
  });
}

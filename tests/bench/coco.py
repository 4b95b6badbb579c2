"""For coco.ts.

write PATH ANNOTATIONS   writes a COCO file of about 500 bytes an annotation
check PATH               fails unless the splits in the working folder hold each of its elements once
"""

import glob
import json
import random
import sys


def write(path: str, annotations: int) -> None:
    draw = random.Random(1)
    images = annotations // 7
    polygons = [json.dumps([[round(draw.uniform(0, 640), 2) for _ in range(44)]]) for _ in range(5000)]
    with open(path, "w") as file:
        file.write('{"info": {"year": 2024}, "images": [')
        for i in range(images):
            image = {"license": 1, "file_name": f"{i:012}.jpg", "height": 480, "width": 640, "id": i}
            file.write(", " * (i > 0) + json.dumps(image))
        file.write('], "annotations": [')
        for i in range(annotations):
            rest = {
                "area": draw.uniform(1, 9000),
                "iscrowd": 0,
                "image_id": draw.randrange(images),
                "bbox": [round(draw.uniform(0, 480), 2) for _ in range(4)],
                "category_id": int(80 * draw.random() ** 3),
                "id": i,
            }
            file.write(f'{", " * (i > 0)}{{"segmentation": {draw.choice(polygons)}, {json.dumps(rest)[1:]}')
        file.write(f'], "categories": {json.dumps([{"id": i, "name": f"class {i}"} for i in range(80)])}}}')


def hashes_in(path: str) -> list[int]:
    """Each image and annotation gives way to its hash as soon as it is parsed, which saves gigabytes."""

    def shrink(element: dict) -> object:
        if "image_id" in element:
            return element["image_id"], hash(repr(element))
        return (element["id"], hash(repr(element))) if "file_name" in element else element

    with open(path) as file:
        coco = json.load(file, object_hook=shrink)
    assert {image for image, _ in coco["annotations"]} <= {image for image, _ in coco["images"]}
    return [value for _, value in coco["images"] + coco["annotations"]]


if sys.argv[1] == "write":
    write(sys.argv[2], int(sys.argv[3]))
else:
    found = [value for path in glob.glob("*/*.json") for value in hashes_in(path)]
    assert sorted(found) == sorted(hashes_in(sys.argv[2]))
